#include "app/check/flags.hpp"

#include "app/session/terminal.hpp"
#include "formats/catalogue.hpp"

namespace meshcheck::app {

Command CheckFlags::command() {
  github = environment("GITHUB_ACTIONS") == "true";
  Command check{
      .name = "check",
      .summary = "Prove that every element of a mesh is valid, and that they fit together",
      .options = {{.names = "MESH",
                   .target = &meshes,
                   .help = "A " + readable_formats() +
                           " file,\na directory of them, or - for standard input",
                   .required = true},
                  {"--exclude", &exclude, "GLOB",
                   "In directories, pass over the files and folders that match"}},
      .examples =
          "  meshcheck wing.msh\n"
          "  meshcheck wing.msh --vtu bad.vtu --html report.html\n"
          "  meshcheck wing.msh --quality --min-scaled-jacobian 0.2\n"
          "  meshcheck meshes/ --strict --min-ratio 0.1 --junit report.xml\n"};
  add_section(check, "What passes",
              {{.names = "--min-ratio",
                .target = &min_ratio,
                .value = "X",
                .help = "Also fail elements unless min det J / max |det J| is proved to reach X",
                .least = 0,
                .most = 1},
               {.names = "--min-scaled-jacobian",
                .target = &min_scaled_jacobian,
                .value = "X",
                .help = "Likewise for the scaled Jacobian, which finds slivers and skewed elements",
                .least = 0,
                .most = 1},
               {.names = "--min-isotropy",
                .target = &min_isotropy,
                .value = "X",
                .help = "Likewise for the isotropy, which also finds stretched elements",
                .least = 0,
                .most = 1},
               {.names = "--allow",
                .target = &allow,
                .value = "reversed,degenerate,KIND",
                .help = "Let elements with these verdicts pass, unless they are tangled,\nand "
                        "excuse these findings from --strict",
                .choices = with_finding_kinds({"reversed", "degenerate"})}});
  fit.declare(check);
  add_section(
      check, "Reports (- as FILE is standard output)",
      {{"--quality", &quality, "",
        "Measure every element's shape, for the summary and all reports"},
       {"--csv", &csv, "FILE", "One row per element"},
       {"--json", &json, "FILE", "The summary and the failing elements"},
       {"--junit", &junit, "FILE", "One test case per mesh, for CI systems"},
       {"--html", &html, "FILE", "A self-contained page with pictures"},
       {"--vtu", &vtu, "FILE", "The failing elements as curved VTK cells"},
       {"--witnesses", &witnesses, "FILE",
        "Each failing element's worst point, as a .vtu of points"},
       {"--findings", &findings, "FILE",
        "The elements that do not fit together, as curved VTK cells"},
       {"--tagged", &tagged, "FILE", "The whole mesh with its results, as .vtu, .msh or .mesh"},
       {"--github,!--no-github", &github, "",
        "Annotations and a job summary (default: on in GitHub Actions)"},
       {.names = "--tol",
        .target = &tolerance,
        .value = "X",
        .help = "Bracket min and max det J of every element within X max |det J|,\n"
                "and its shape measures within X\n"
                "(default: 1e-3, and only for elements that a report shows)",
        .least = 1e-15,
        .most = 1}});
  bounding.declare(check, true);
  read.declare(check);
  plane.declare(check);
  return check;
}

void CheckFlags::drop_outputs() {
  for (std::string* path : {&csv, &json, &junit, &html, &vtu, &witnesses, &tagged, &findings}) {
    path->clear();
  }
  github = false;
}

}  // namespace meshcheck::app
