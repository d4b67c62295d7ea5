#include "app/commands/adjust_flags.hpp"

#include "formats/catalogue.hpp"

namespace meshcheck::app {

void AdjustFlags::declare(Command& command, const std::string& min_ratio_help) {
  add_section(command, "Options",
              {{.names = "MESH",
                .target = &mesh,
                .value = "MESH",
                .help = "The mesh to read",
                .required = true},
               {.names = "-o,--output",
                .target = &output,
                .value = "FILE",
                .help = "The mesh to write: " + writable_extensions() +
                        ".\nExodus, CGNS, HOPR, PyFR and Abaqus files can keep their format",
                .required = true},
               {.names = "--min-ratio",
                .target = &min_ratio,
                .value = "X",
                .help = min_ratio_help,
                .least = 0,
                .most = 1},
               {.names = "--json",
                .target = &json,
                .value = "FILE",
                .help = "Write the figures before and after, and the elements that remain"},
               {"--html", &html, "FILE", "Write a page with pictures of the output"},
               {"--vtu", &vtu, "FILE", "Write the elements that still fail, as curved VTK cells"}});
  read.declare(command);
  plane.declare(command);
}

std::string AdjustFlags::repair_line(std::string_view more) const {
  return repair_command_line(mesh, output, read, plane, gates()).append(more);
}

}  // namespace meshcheck::app
