#include "formats/containers/netcdf.hpp"

#include <fmt/core.h>

#include <array>

#include "formats/io/cursor.hpp"

namespace meshcheck::containers {

/// The big-endian header of a classic file: lists of dimensions, attributes and variables.
class NetcdfFile::Header {
 public:
  explicit Header(NetcdfFile& file) : file_(file), in_(file.input_) {
    in_.set_byte_order(std::endian::big);
  }

  void read() {
    if (!is_classic_netcdf(in_.rest())) file_.input_.fail("this is no netCDF file");
    version_ = in_.take(4, 1, "the signature").back();
    file_.layout_ = version_ == 1   ? "netCDF classic"
                    : version_ == 2 ? "netCDF with 64-bit offsets"
                                    : "netCDF with 64-bit data";
    number("the number of time steps");
    for (std::size_t left = list(dimension_tag, "dimensions"); left > 0; --left) {
      const std::string dimension = name();
      lengths_.push_back(number("a dimension's length"));
      file_.dimensions_[dimension] = lengths_.back();
    }
    text_attributes();
    for (std::size_t left = list(variable_tag, "variables"); left > 0; --left) read_variable();
  }

 private:
  static constexpr std::uint32_t dimension_tag = 10;
  static constexpr std::uint32_t variable_tag = 11;
  static constexpr std::uint32_t attribute_tag = 12;

  std::uint64_t number(std::string_view what) {
    return version_ == 5 ? in_.binary<std::uint64_t>(what) : in_.binary<std::uint32_t>(what);
  }

  /// The length of a list. An empty one may have the tag 0.
  std::size_t list(std::uint32_t tag, std::string_view what) {
    const auto found = in_.binary<std::uint32_t>(what);
    const std::uint64_t count = number(what);
    if (found != tag && (found != 0 || count != 0)) {
      in_.fail(fmt::format("the netCDF header is damaged: a list of {} should start here", what));
    }
    in_.require(count, 8, what);
    return count;
  }

  std::string_view padded_values(std::size_t size, std::string_view what) {
    const std::string_view bytes = in_.take(number(what), size, what);
    in_.take(-bytes.size() % 4, 1, what);
    return bytes;
  }

  std::string name() { return std::string(padded_values(1, "a name")); }

  Scalar type() {
    using enum Scalar;
    constexpr std::array types{int8,  uint8,  int16,  int32, float32, float64,
                               uint8, uint16, uint32, int64, uint64};
    const auto code = in_.binary<std::uint32_t>("a type");
    if (code < 1 || code > types.size()) in_.fail(fmt::format("netCDF has no type {}", code));
    return types[code - 1];
  }

  std::map<std::string, std::string_view> text_attributes() {
    std::map<std::string, std::string_view> texts;
    for (std::size_t left = list(attribute_tag, "attributes"); left > 0; --left) {
      const std::string attribute = name();
      const std::size_t size = size_of(type());
      const std::string_view values = padded_values(size, "an attribute's values");
      if (size == 1) texts[attribute] = values.substr(0, values.find('\0'));
    }
    return texts;
  }

  void read_variable() {
    Variable& variable = file_.variables_[name()] = {};
    for (std::uint64_t left = number("a variable's rank"); left > 0; --left) {
      const std::uint64_t axis = number("a variable's dimension");
      if (axis >= lengths_.size()) {
        in_.fail(fmt::format("there is no dimension {} among the {}", axis, lengths_.size()));
      }
      variable.shape.push_back(lengths_[axis]);
    }
    variable.texts = text_attributes();
    variable.type = type();
    number("a variable's size");  // which overflows in large files, and follows from the shape
    variable.offset = version_ == 1 ? in_.binary<std::uint32_t>("a variable's offset")
                                    : in_.binary<std::uint64_t>("a variable's offset");
  }

  NetcdfFile& file_;
  io::Cursor in_;
  char version_ = 1;
  std::vector<std::size_t> lengths_;
};

bool is_classic_netcdf(std::string_view bytes) {
  return bytes.starts_with("CDF\x01") || bytes.starts_with("CDF\x02") ||
         bytes.starts_with("CDF\x05");
}

NetcdfFile::NetcdfFile(io::Input input) : input_(std::move(input)) {
  if (is_hdf5(input_.bytes())) {
    hdf5_.emplace(input_);
    list_datasets();
  } else {
    Header(*this).read();
  }
}

NetcdfFile::NetcdfFile(Hdf5File file) : input_(file.input()), hdf5_(std::move(file)) {
  list_datasets();
}

void NetcdfFile::list_datasets() {
  if (!hdf5_) return;
  for (const Hdf5File::Child& child : hdf5_->children("")) variables_[child.name];
}

std::size_t NetcdfFile::dimension(const std::string& name) const {
  if (!hdf5_) return dimensions_.contains(name) ? dimensions_.at(name) : 0;
  const StoredArray::Shape shape = has(name) ? hdf5_->shape(name) : StoredArray::Shape{};
  return shape.empty() ? 0 : shape.front();
}

std::vector<std::string> NetcdfFile::variables() const {
  std::vector<std::string> names;
  names.reserve(variables_.size());
  for (const auto& [name, variable] : variables_) names.push_back(name);
  return names;
}

const NetcdfFile::Variable& NetcdfFile::find(const std::string& variable) const {
  if (!has(variable)) input_.fail_at(variable, "this variable is missing");
  return variables_.at(variable);
}

StoredArray NetcdfFile::read(const std::string& variable) const {
  const Variable& found = find(variable);
  if (hdf5_) return hdf5_->read(variable);
  return {input_, variable, found.shape, found.type, std::endian::big, found.offset};
}

std::string NetcdfFile::text(const std::string& variable, const std::string& attribute) const {
  const Variable& found = find(variable);
  if (hdf5_) return hdf5_->text(variable, attribute);
  return found.texts.contains(attribute) ? io::to_utf8(found.texts.at(attribute)) : "";
}

void NetcdfFile::write_copy(io::Output& out, std::span<const NewValues> changes) const {
  hdf5_ ? hdf5_->write_copy(out, changes) : write_patched(out, input_, changes);
}

}  // namespace meshcheck::containers
