// The report for people: one HTML page that needs nothing else.
#pragma once

#include <cstddef>
#include <string>
#include <string_view>
#include <vector>

#include "formats/io/output.hpp"
#include "lib/diagnosis/diagnosis.hpp"
#include "meshcheck/io.hpp"

namespace meshcheck::report {

/// Collects the meshes of one run, keeping only what the page shows of each.
class HtmlPage {
 public:
  /// The page stays under 5 MB by giving each of this many meshes an equal share.
  explicit HtmlPage(std::size_t meshes = 1) : meshes_(meshes) {}

  /// The report must have been made with Detail::all.
  void add(const MeshFile& file, const Report& report, const Diagnosis& diagnosis);
  /// A mesh that could not be checked.
  void add_error(std::string_view file, std::string_view message);
  void write(io::Output& out) const;

  /// What the page keeps of each mesh, for moving meshes between the pages of several processes.
  [[nodiscard]] std::vector<std::string>& sections() { return sections_; }

 private:
  std::size_t meshes_;
  std::vector<std::string> sections_;  // one JSON object for each mesh
};

}  // namespace meshcheck::report
