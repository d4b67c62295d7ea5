// Options that several commands take.
#pragma once

#include <string>
#include <vector>

#include "app/cli/command.hpp"
#include "formats/report/model/quality.hpp"
#include "meshcheck/certify.hpp"
#include "meshcheck/io.hpp"

namespace meshcheck::app {

/// Those of every command.
struct CommonFlags {
  int threads = 0;
  bool timings = false;
  bool quiet = false;

  void declare(Command& command);
};

/// --reader, --wedge-order and --nek-order.
struct ReadFlags {
  std::string reader = "native";
  std::string wedge_order = "majority";
  int nek_order = ReadOptions{}.nek_order;

  void declare(Command& command);
  [[nodiscard]] ReadOptions options() const;
  /// Those that differ from their defaults, each after a blank, for a command in advice.
  [[nodiscard]] std::string spelled() const;
};

/// --plane.
struct PlaneFlag {
  std::string plane;

  void declare(Command& command);
  /// The positive side of the plane, or `automatic` without the flag.
  [[nodiscard]] Facing axis() const;
  /// The side from which a whole mesh is seen; `automatic` for a 3D one.
  [[nodiscard]] Facing facing(const MeshFile& file) const;
};

/// --method, --refine and --control-nodes.
struct BoundingFlags {
  std::string method = "auto";
  std::string refine = "adaptive";
  int control_nodes = 0;

  /// Only det J has an exact method.
  void declare(Command& command, bool with_exact = false);
  [[nodiscard]] BoundingOptions options() const;
};

/// A whole `meshcheck repair` command for advice, with those options that differ from their
/// defaults.
[[nodiscard]] std::string repair_command_line(const std::string& mesh, const std::string& output,
                                              const ReadFlags& read, const PlaneFlag& plane,
                                              const report::Gates& gates);

/// Adds options under one heading of the help.
void add_section(Command& command, const std::string& heading, std::vector<Option> options);

}  // namespace meshcheck::app
