#include "app/cli/options.hpp"

#include <fmt/core.h>

#include "formats/formats.hpp"
#include "formats/report/command_line.hpp"
#include "lib/validity/facing.hpp"

namespace meshcheck::app {

void add_section(Command& command, const std::string& heading, std::vector<Option> options) {
  for (Option& option : options) {
    option.section = heading;
    command.options.push_back(std::move(option));
  }
}

void CommonFlags::declare(Command& command) {
  add_section(command, "General",
              {{.names = "--threads",
                .target = &threads,
                .value = "N",
                .help = "Use N threads (default: all cores)",
                .least = 0,
                .most = 1024},
               {"--timings", &timings, "", "Print the time of each phase to standard error"},
               {"-q,--quiet", &quiet, "", "Print only failures and errors, to standard error"}});
}

void ReadFlags::declare(Command& command) {
  add_section(command, "Reading",
              {{.names = "--reader",
                .target = &reader,
                .help = "Read .msh with the built-in reader or the Gmsh SDK",
                .choices = {"native", "gmsh"}},
               {.names = "--wedge-order",
                .target = &wedge_order,
                .help = "Node order of VTK's linear and quadratic wedges: as most in the file,\n"
                        "as in Gmsh and VTK 9.7, or as in older VTK",
                .choices = {"majority", "parametric", "mirrored"}},
               {.names = "--nek-order",
                .target = &nek_order,
                .value = "N",
                .help = "Build the arcs and spheres of a Nek .re2 file at the solver's\n"
                        "polynomial order N, which is lx1 - 1 (default: 7)",
                .least = 2,
                .most = max_degree_2d}});
}

ReadOptions ReadFlags::options() const {
  return {.through_gmsh = reader == "gmsh",
          .wedges = wedge_order == "parametric" ? WedgeOrder::parametric
                    : wedge_order == "mirrored" ? WedgeOrder::mirrored
                                                : WedgeOrder::majority,
          .nek_order = nek_order};
}

std::string ReadFlags::spelled() const {
  const ReadFlags usual;
  std::string line;
  if (reader != usual.reader) line += " --reader " + reader;
  if (wedge_order != usual.wedge_order) line += " --wedge-order " + wedge_order;
  if (nek_order != usual.nek_order) line += fmt::format(" --nek-order {}", nek_order);
  return line;
}

void PlaneFlag::declare(Command& command) {
  add_section(command, "Reading",
              {{.names = "--plane",
                .target = &plane,
                .help = "Judge a 2D mesh as projected on this plane",
                .choices = {"xy", "xz", "yz"}}});
}

Facing PlaneFlag::axis() const {
  return plane == "xy"   ? Facing::plus_z
         : plane == "xz" ? Facing::plus_y
         : plane == "yz" ? Facing::plus_x
                         : Facing::automatic;
}

Facing PlaneFlag::facing(const MeshFile& file) const {
  const Mesh& mesh = file.mesh;
  if (mesh.dimension() != 2) return Facing::automatic;
  if (is_sideways(axis())) return side_facing(axis(), corner_area(mesh));
  if (!plane.empty()) return axis();
  return !mesh.shells && is_known_level(file) ? Facing::plus_z : facing_for(mesh);
}

std::string repair_command_line(const std::string& mesh, const std::string& output,
                                const ReadFlags& read, const PlaneFlag& plane,
                                const report::Gates& gates) {
  std::string line = fmt::format("meshcheck repair {} -o {}", report::argument(mesh, "MESH"),
                                 report::argument(output, "OUT"));
  if (!plane.plane.empty()) line += " --plane " + plane.plane;
  line += read.spelled();
  for (std::size_t m = 0; m < gates.size(); ++m) {
    if (const std::optional<double>& least = gates[m])
      line += fmt::format(" {} {}", report::measure_names[m].flag, *least);
  }
  return line;
}

void BoundingFlags::declare(Command& command, bool with_exact) {
  std::vector<std::string> methods{"auto", "boxes", "bernstein"};
  if (with_exact) methods.emplace_back("exact");
  add_section(command, "Method",
              {{.names = "--method",
                .target = &method,
                .help = "The fastest sound tests, or one way of proof alone",
                .choices = methods},
               {.names = "--refine",
                .target = &refine,
                .help = "How bounding boxes are tightened; adaptive uses both other ways",
                .choices = {"adaptive", "subdivide", "control-nodes"}},
               {.names = "--control-nodes",
                .target = &control_nodes,
                .value = "M",
                .help = "Control nodes per axis (default: chosen by the degree)",
                .least = 2,
                .most = 128}});
}

BoundingOptions BoundingFlags::options() const {
  return {.method = method == "boxes"       ? Method::boxes
                    : method == "bernstein" ? Method::bernstein
                    : method == "exact"     ? Method::exact
                                            : Method::automatic,
          .refinement = refine == "subdivide"       ? Refinement::subdivide
                        : refine == "control-nodes" ? Refinement::control_nodes
                                                    : Refinement::adaptive,
          .control_nodes = control_nodes};
}

}  // namespace meshcheck::app
