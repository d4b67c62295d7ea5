// What a run of `check` will read, work out and write.
#pragma once

#include <string>
#include <vector>

#include "app/check/flags.hpp"
#include "app/session/outputs.hpp"
#include "app/session/step_reader.hpp"
#include "formats/report/model/results.hpp"

namespace meshcheck::app {

/// One mesh, and the files that are its own. An empty name is a file not asked for.
struct Job {
  std::string mesh;
  std::string error{};  ///< why it is not read: a directory gave no meshes, or this unread one
  std::string vtu{};
  std::string witnesses{};
  std::string tagged{};
  std::string findings{};
  bool found = false;   ///< in a directory, where a file that cannot be checked may be skipped
  MeshSupply supply{};  ///< if set, `mesh` is only a name
};

struct Plan {
  CheckFlags flags{};
  std::vector<Job> jobs{};
  /// Several arguments, or a directory however many meshes it holds.
  bool several = false;
  bool all_rows = false;  ///< a calling program wants them, whatever the reports need

  [[nodiscard]] report::Needs needs() const;
  [[nodiscard]] CertifyOptions certify_options() const;
};

/// Throws UsageError.
[[nodiscard]] Plan make_plan(const CheckFlags& flags);

/// Throws unless every output can be written, and none is an input.
void reserve_files(const Plan& plan, Outputs& outputs);

}  // namespace meshcheck::app
