// What both layouts have in common: tables of elements of one shape, and named sets of their faces.
#pragma once

#include <cstddef>
#include <cstdint>
#include <map>
#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "formats/containers/hdf5.hpp"
#include "lib/topology/marked_faces.hpp"
#include "meshcheck/io.hpp"

namespace meshcheck::pyfr {

/// What the reader keeps of a file, to write it again.
struct Source : Origin {
  explicit Source(containers::Hdf5File opened) : file(std::move(opened)) {}

  containers::Hdf5File file;
  bool old_layout = false;
  std::vector<std::string> tables;  ///< the dataset of each block
  Column<Point> nodes;              ///< as read
  std::vector<std::size_t> rows;    ///< of each node in `nodes`, if unused ones were left out
};

/// A number of up to nine digits, or nothing.
[[nodiscard]] std::optional<int> small_number(std::string_view digits);

class FileMaker {
 public:
  explicit FileMaker(const containers::Hdf5File& file) : source(std::make_shared<Source>(file)) {}

  /// The type of the elements of a dataset, from PyFR's name for their shape. Throws FileError.
  [[nodiscard]] ElementType type_of(const std::string& path, std::string_view shape,
                                    std::size_t nodes, std::size_t axes) const;
  /// Adds a block, if it has elements, whose rows reports will call "label.row".
  void add_table(const std::string& path, const std::string& label, Block block);
  /// The block that a dataset became.
  [[nodiscard]] std::optional<std::size_t> block_of(const std::string& path) const;

  /// A face by PyFR's number for it. Throws FileError for the dataset that lists it.
  [[nodiscard]] Face face(const std::string& path, std::optional<std::size_t> block,
                          std::int64_t row, std::int64_t number) const;

  [[nodiscard]] MeshFile finish(std::string description) &&;

  std::shared_ptr<Source> source;
  MeshFile result;
  std::map<std::string, std::vector<Face>> boundaries;
  std::map<std::string, std::vector<PeriodicFaces>> periodic;

 private:
  void add_faces();

  std::map<std::string, std::size_t> blocks_;
  std::vector<std::vector<int>> sides_;  // by block and PyFR's number, a position in faces()
  std::uint64_t next_id_ = 0;            // which is also the index of an element
};

}  // namespace meshcheck::pyfr
