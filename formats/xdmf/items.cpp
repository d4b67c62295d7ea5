#include "formats/xdmf/items.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <filesystem>

#include "formats/io/precision.hpp"
#include "formats/io/words.hpp"

namespace meshcheck::xdmf {
namespace {

using containers::Scalar;

constexpr int deepest_slab = 4;

/// "file.h5:/dataset", and perhaps "|starts:strides:counts:shape".
struct Hdf5Address {
  std::string_view file{};
  std::string_view dataset{};
  std::string_view slab{};

  explicit Hdf5Address(std::string_view text) {
    const std::size_t bar = std::min(text.find('|'), text.size());
    slab = text.substr(bar);
    text = text.substr(0, bar);
    const std::size_t colon = std::min({text.rfind(":/"), text.rfind(':'), text.size()});
    file = text.substr(0, colon);
    dataset = text.substr(std::min(colon + 1, text.size()));
  }
};

Scalar stored_type(const Document& document, Element item) {
  const std::string type = document.keyword(item, {"NumberType", "DataType"}, "float");
  const std::string bytes = document.keyword(item, {"Precision"}, "4");
  const std::size_t power = std::string_view("1248").find(bytes.size() == 1 ? bytes[0] : '?');
  const auto whole = [&](std::size_t size) {
    return static_cast<Scalar>(2 * size + (type.starts_with('u') ? 1 : 0));
  };
  if (type == "char" || type == "uchar") return whole(0);
  if (type == "short" || type == "ushort") return whole(1);
  if ((type == "int" || type == "uint") && power < 4) return whole(power);
  if (type == "float" && power == 2) return Scalar::float32;
  if (type == "double" || (type == "float" && power == 3)) return Scalar::float64;
  document.fail(item, fmt::format("there are no numbers of type {} and precision {}",
                                  io::excerpt(type), io::excerpt(bytes)));
}

template <class T>
StoredArray array_of(const Document& document, Element item, const Buffer<T>& values,
                     StoredArray::Shape shape) {
  const vtk::Bytes bytes = vtk::bytes_of(values);
  return {document.xml().input(),
          fmt::format("the DataItem at byte {}", document.xml().offset(item)),
          std::move(shape),
          containers::scalar_of<T>(),
          std::endian::native,
          bytes.view,
          bytes.owner};
}

/// `slab` has the start along each axis, then the strides, then the counts.
StoredArray cut_out(const Document& document, Element item, const StoredArray& whole,
                    std::span<const std::size_t> slab) {
  const StoredArray::Shape& shape = whole.shape();
  const std::size_t rank = shape.size();
  if (slab.size() != 3 * rank) document.fail(item, "this slab and its array differ in their axes");
  const auto starts = slab.first(rank), strides = slab.subspan(rank, rank),
             counts = slab.last(rank);
  std::size_t size = 1;
  for (std::size_t a = 0; a < rank; ++a) {
    if (starts[a] >= shape[a] || strides[a] == 0 ||
        counts[a] - 1 > (shape[a] - 1 - starts[a]) / strides[a]) {
      document.fail(item, "this slab is empty, or reaches beyond its array");
    }
    size *= counts[a];
  }
  Buffer<double> values(size);
  parallel_for(size, vtk::array_grain, [&](std::size_t begin, std::size_t end) {
    for (std::size_t i = begin; i < end; ++i) {
      std::size_t place = 0;
      for (std::size_t a = rank, rest = i, step = 1; a-- > 0; rest /= counts[a], step *= shape[a]) {
        place += (starts[a] + rest % counts[a] * strides[a]) * step;
      }
      values[i] = whole.real(place);
    }
  });
  return array_of(document, item, values, {counts.begin(), counts.end()});
}

vtk::Storage place_of(const Document& document, Element item) {
  return {.input = document.xml().input(), .place = document.xml().offset(item)};
}

}  // namespace

std::optional<std::string> heavy_file(const Document& document, Element item) {
  const std::string format = document.keyword(item, {"Format"});
  if (format != "binary" && !format.starts_with("hdf")) return std::nullopt;
  const std::string text = document.text(item);
  const std::filesystem::path name = format == "binary" ? text : Hdf5Address(text).file;
  const auto folder = std::filesystem::path(document.xml().input().name()).parent_path();
  // Some writers name it from the folder that they ran in.
  std::error_code absent;
  const bool beside = !exists(folder / name, absent) && exists(folder / name.filename(), absent);
  return folder / (beside ? name.filename() : name);
}

Item Items::read_in(Element parent, Numbers numbers) {
  const std::vector<Element> items = document_->children(parent, "DataItem");
  if (items.empty()) document_->fail(parent, fmt::format("<{}> has no <DataItem>", parent.name()));
  return read(items.front(), numbers);
}

Item Items::read(Element item, Numbers numbers, int depth) {
  const std::string kind = document_->keyword(item, {"ItemType", "Type"}, "uniform");
  const std::string format = document_->keyword(item, {"Format"}, "xml");
  if (kind != "uniform" && kind != "hyperslab") {
    document_->fail(item, fmt::format("items of type {} are not read; save the mesh's arrays whole",
                                      io::excerpt(kind)));
  }
  if (document_->keyword(item, {"Major"}, "row") != "row") {
    document_->xml().bad_attribute(item, "Major");
  }
  Item found;
  if (kind == "hyperslab") {
    found = read_slab(item, numbers, depth);
  } else if (format == "xml") {
    found = parse(item, numbers);
  } else if (format == "binary") {
    found = read_binary(item);
  } else if (format.starts_with("hdf")) {
    found = read_hdf5(item);
  } else {
    document_->xml().bad_attribute(item, "Format");
  }

  // References let a small file stand for any amount of data.
  std::size_t stored = document_->xml().input().bytes().size();
  for (const auto& [path, input] : inputs_) stored += input.bytes().size();
  bytes_read_ += found.values.size() * size_of(found.values.type());
  if (bytes_read_ > io::unpacked_limit(stored)) {
    document_->fail(item, "the file stands for far more data than files of this size can hold");
  }
  const StoredArray::Shape shape = document_->counts(item, "Dimensions");
  double declared = 1;
  for (const std::size_t length : shape) declared *= static_cast<double>(length);
  if (!shape.empty() && declared != static_cast<double>(found.values.size())) {
    document_->fail(item, fmt::format("its Dimensions make {} values, but it has {}", declared,
                                      found.values.size()));
  }
  if (!shape.empty()) found.values = found.values.reshaped(shape);
  return found;
}

Item Items::parse(Element item, Numbers numbers) const {
  const containers::XmlDocument& xml = document_->xml();
  const std::string_view text = xml.text(item);
  const auto parsed = [&]<class T>(T, auto read_all) {
    // The index takes a word that follows the tag without a blank for part of it.
    const bool abuts = !text.empty() && !io::is_space(text.front());
    Buffer<T> values(io::WordIndex(text).size() + (abuts ? 1 : 0));
    io::Cursor cursor(xml.input(), text);
    (cursor.*read_all)({values.data(), values.size()}, "a value of the DataItem");
    return array_of(*document_, item, values, {values.size()});
  };
  Item found{numbers == Numbers::real ? parsed(double{}, &io::Cursor::reals)
                                      : parsed(std::int64_t{}, &io::Cursor::integers),
             place_of(*document_, item)};
  found.storage.bytes = text;
  // The default precision is 4, but DOLFINx leaves it out for doubles.
  found.precision = std::max(document_->keyword(item, {"Precision"}) == "4" ? 0x1p-24 : 0,
                             numbers == Numbers::real ? io::printed_precision(text) : 0);
  return found;
}

const io::Input& Items::open(Element item) {
  const std::string path = heavy_file(*document_, item).value_or("");
  if (const auto known = inputs_.find(path); known != inputs_.end()) return known->second;
  if (std::error_code absent; !std::filesystem::exists(path, absent)) {
    document_->fail(item, fmt::format("its numbers are in {}, which is missing", path));
  }
  const bool raw = document_->keyword(item, {"Format"}) == "binary" &&
                   document_->keyword(item, {"Compression"}, "raw") == "raw";
  const io::Input& own = document_->xml().input();
  return inputs_.emplace(path, raw ? own.open_raw_part(path) : own.open_part(path)).first->second;
}

Item Items::read_hdf5(Element item) {
  const io::Input& input = open(item);
  if (!containers::is_hdf5(input.bytes())) {
    document_->fail(item, fmt::format("{} is not an HDF5 file", input.name()));
  }
  const containers::Hdf5File& file = hdf5_files_.try_emplace(input.name(), input).first->second;
  const std::string text = document_->text(item);
  Hdf5Address address(text);
  Item found{file.read(std::string(address.dataset)), place_of(*document_, item)};
  found.precision = found.values.precision();
  if (address.slab.empty()) return found;

  std::vector<std::size_t> slab;
  for (int part = 0; part < 3 && !address.slab.empty(); ++part) {
    address.slab.remove_prefix(1);
    std::ranges::copy(whole_numbers(address.slab), std::back_inserter(slab));
  }
  found.values = cut_out(*document_, item, found.values, slab);
  return found;
}

Item Items::read_binary(Element item) {
  const std::string compression = document_->keyword(item, {"Compression"}, "raw");
  const std::string endian = document_->keyword(item, {"Endian"}, "native");
  const io::Input& input = open(item);
  if (compression != "raw" && (compression != "zlib" || input.is_plain_file())) {
    document_->xml().bad_attribute(item, "Compression");
  }
  if (endian != "native" && endian != "big" && endian != "little") {
    document_->xml().bad_attribute(item, "Endian");
  }
  const StoredArray::Shape shape = document_->counts(item, "Dimensions");
  if (shape.empty()) document_->xml().bad_attribute(item, "Dimensions");
  const std::vector<std::size_t> seek = document_->counts(item, "Seek");
  const std::size_t offset = seek.empty() ? 0 : seek.front();
  const StoredArray values(input, fmt::format("byte {}", offset), shape,
                           stored_type(*document_, item),
                           endian == "native" ? std::endian::native
                           : endian == "big"  ? std::endian::big
                                              : std::endian::little,
                           offset);
  return {values, {.input = input, .place = offset}, values.precision()};
}

Item Items::read_slab(Element item, Numbers numbers, int depth) {
  const std::vector<Element> parts = document_->children(item, "DataItem");
  if (parts.size() != 2) document_->fail(item, "a HyperSlab needs two DataItems");
  if (depth == deepest_slab) document_->fail(item, "this HyperSlab leads round in a circle");
  const Column<std::int64_t> listed = read(parts[0], Numbers::whole, depth + 1).values.integers();
  std::vector<std::size_t> slab(listed.size());
  for (std::size_t i = 0; i < slab.size(); ++i) slab[i] = listed[i];
  const Item whole = read(parts[1], numbers, depth + 1);
  return {cut_out(*document_, item, whole.values, slab),
          {.input = whole.storage.input, .place = whole.storage.place},
          whole.precision};
}

std::vector<std::string> Items::files() const {
  std::vector<std::string> paths{document_->xml().input().name()};
  for (const auto& [path, input] : inputs_) paths.push_back(path);
  return paths;
}

}  // namespace meshcheck::xdmf
