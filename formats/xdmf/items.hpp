// The numbers of a DataItem: in the XML, in HDF5 or in a raw file.
#pragma once

#include <cstddef>
#include <map>
#include <optional>
#include <string>
#include <vector>

#include "formats/containers/hdf5.hpp"
#include "formats/vtk/data_array.hpp"
#include "formats/xdmf/document.hpp"

namespace meshcheck::xdmf {

using containers::StoredArray;

enum class Numbers : bool { real, whole };

struct Item {
  StoredArray values{};    ///< in the shape that the XML gives
  vtk::Storage storage{};  ///< the place that errors name
  double precision = 0;
};

class Items {
 public:
  explicit Items(const Document& document) : document_(&document) {}

  /// `numbers` is how inline text is parsed, since writers leave out its type.
  [[nodiscard]] Item read(Element item, Numbers numbers) { return read(item, numbers, 0); }
  /// The first DataItem of an element.
  [[nodiscard]] Item read_in(Element parent, Numbers numbers);
  /// The files that have been opened.
  [[nodiscard]] std::vector<std::string> files() const;

 private:
  Item read(Element item, Numbers numbers, int depth);
  Item parse(Element item, Numbers numbers) const;
  Item read_hdf5(Element item);
  Item read_binary(Element item);
  Item read_slab(Element item, Numbers numbers, int depth);
  const io::Input& open(Element item);

  const Document* document_;
  std::map<std::string, io::Input> inputs_;
  std::map<std::string, containers::Hdf5File> hdf5_files_;
  std::size_t bytes_read_ = 0;
};

/// The path of the file that holds an item's numbers, unless the XML does.
[[nodiscard]] std::optional<std::string> heavy_file(const Document& document, Element item);

}  // namespace meshcheck::xdmf
