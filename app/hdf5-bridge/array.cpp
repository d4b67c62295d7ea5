#include "app/hdf5-bridge/array.hpp"

#include <algorithm>
#include <array>
#include <cstring>
#include <stdexcept>

#include "app/hdf5-bridge/tree.hpp"

namespace meshcheck::containers::hdf5 {
namespace {

void refuse_outside_storage(hid_t dataset) {
  const Handle creation(H5Dget_create_plist(dataset));
  if (H5Pget_layout(creation) == H5D_VIRTUAL || ok(H5Pget_external_count(creation)) > 0) {
    throw std::runtime_error(
        "its values are stored in other files or datasets, which meshcheck does not open; copy "
        "them in with `h5repack -l CONTI`");
  }
}

void refuse_plugins(hid_t dataset) {
  const Handle creation(H5Dget_create_plist(dataset));
  for (int i = 0; i < ok(H5Pget_nfilters(creation)); ++i) {
    std::array<char, 40> name{};
    std::size_t none = 0;
    const H5Z_filter_t filter = ok(H5Pget_filter2(creation, i, nullptr, &none, nullptr,
                                                  name.size() - 1, name.data(), nullptr));
    if (H5Zfilter_avail(filter) > 0) continue;
    throw std::runtime_error("it is packed with HDF5 filter " + std::to_string(filter) + " (" +
                             name.data() +
                             "), and meshcheck loads no plugins; save it with gzip or no "
                             "compression, for instance with `h5repack -f GZIP=1`");
  }
}

void describe_number(hid_t type, Storage& storage) {
  // [Scalar][little or big endian]
  const std::array<std::array<hid_t, 2>, 10> known{{{H5T_STD_I8LE, H5T_STD_I8BE},
                                                    {H5T_STD_U8LE, H5T_STD_U8BE},
                                                    {H5T_STD_I16LE, H5T_STD_I16BE},
                                                    {H5T_STD_U16LE, H5T_STD_U16BE},
                                                    {H5T_STD_I32LE, H5T_STD_I32BE},
                                                    {H5T_STD_U32LE, H5T_STD_U32BE},
                                                    {H5T_STD_I64LE, H5T_STD_I64BE},
                                                    {H5T_STD_U64LE, H5T_STD_U64BE},
                                                    {H5T_IEEE_F32LE, H5T_IEEE_F32BE},
                                                    {H5T_IEEE_F64LE, H5T_IEEE_F64BE}}};
  for (std::size_t scalar = 0; scalar < known.size(); ++scalar) {
    for (const std::uint8_t big_endian : {0, 1}) {
      if (ok(H5Tequal(type, known[scalar][big_endian])) == 0) continue;
      storage.type = static_cast<Scalar>(scalar);
      storage.big_endian = big_endian;
      return;
    }
  }
  throw std::runtime_error("its values, of " + std::to_string(H5Tget_size(type)) +
                           " bytes each, are not text, plain integers or 32- or 64-bit reals");
}

/// Adds the axes of an array type, and returns the type of its values.
Handle enter_array(hid_t type, Storage& storage) {
  std::array<hsize_t, H5S_MAX_RANK> lengths{};
  if (ok(H5Tget_array_ndims(type)) > H5S_MAX_RANK) throw std::runtime_error("its type is damaged");
  const int rank = ok(H5Tget_array_dims2(type, lengths.data()));
  std::uint64_t stride = H5Tget_size(type);
  for (int axis = 0; axis < rank; ++axis) {
    stride /= std::max<hsize_t>(lengths[axis], 1);
    storage.lengths.push_back(lengths[axis]);
    storage.strides.push_back(stride);
  }
  return Handle(H5Tget_super(type));
}

/// Takes the first name off `member`, and returns the type of that part of a record.
Handle enter_record(hid_t type, std::string_view& member, Storage& storage) {
  if (member.empty()) throw std::runtime_error("it holds records, but should hold plain values");
  const std::string name(member.substr(0, member.find('.')));
  member.remove_prefix(std::min(member.size(), name.size() + 1));
  const int index = H5Tget_member_index(type, name.c_str());
  if (index < 0) throw std::runtime_error("its records lack this");
  storage.start += H5Tget_member_offset(type, index);
  return Handle(H5Tget_member_type(type, index));
}

void describe_values(hid_t type, std::string_view member, Storage& storage) {
  const H5T_class_t kind = H5Tget_class(type);
  if (kind == H5T_ARRAY) return describe_values(enter_array(type, storage), member, storage);
  if (kind == H5T_COMPOUND) {
    const Handle part = enter_record(type, member, storage);
    return describe_values(part, member, storage);
  }
  if (!member.empty()) throw std::runtime_error("it should hold records");
  if (kind == H5T_ENUM) return describe_number(Handle(H5Tget_super(type)), storage);
  if (kind != H5T_STRING || H5Tis_variable_str(type) > 0) return describe_number(type, storage);
  storage.lengths.push_back(H5Tget_size(type));
  storage.strides.push_back(1);
}

}  // namespace

Array::Array(hid_t file, const Source& source) : object_(open_object(file, source.path)) {
  if (!source.attribute.empty()) {
    attribute_ = Handle(H5Aopen(object_, source.attribute.c_str(), H5P_DEFAULT));
    type_ = Handle(H5Aget_type(attribute_));
    space_ = Handle(H5Aget_space(attribute_));
    return;
  }
  if (H5Iget_type(object_) != H5I_DATASET) throw std::runtime_error("it should be a dataset");
  refuse_outside_storage(object_);
  type_ = Handle(H5Dget_type(object_));
  space_ = Handle(H5Dget_space(object_));
}

std::size_t Array::count() const { return ok(H5Sget_simple_extent_npoints(space_)); }

std::vector<std::uint64_t> Array::shape() const {
  if (H5Sget_simple_extent_type(space_) == H5S_NULL) return {0};
  std::vector<hsize_t> lengths(ok(H5Sget_simple_extent_ndims(space_)));
  ok(H5Sget_simple_extent_dims(space_, lengths.data(), nullptr));
  return {lengths.begin(), lengths.end()};
}

std::vector<std::string> Array::members() const {
  std::vector<std::string> names;
  if (H5Tget_class(type_) != H5T_COMPOUND) return names;
  for (int i = 0; i < ok(H5Tget_nmembers(type_)); ++i) {
    char* const name = H5Tget_member_name(type_, i);
    if (name == nullptr) throw_library_error();
    names.emplace_back(name);
    H5free_memory(name);
  }
  return names;
}

Storage Array::storage(std::string_view member) const {
  Storage storage{.shape = shape(), .item_size = H5Tget_size(type_)};
  if (H5Tis_variable_str(type_) > 0 && member.empty()) {
    storage.item_size = count() == 0 ? 1 : padded_strings().size() / count();
    storage.lengths = {storage.item_size};
    storage.strides = {1};
    return storage;
  }
  describe_values(type_, member, storage);
  // The sizes differ where nothing was written, or where records hold strings of varying length.
  if (attribute_ < 0 && H5Dget_storage_size(object_) == count() * storage.item_size) {
    if (const haddr_t at = H5Dget_offset(object_); at != HADDR_UNDEF) storage.offset = at;
  }
  return storage;
}

void Array::read(void* out, hid_t wanted, hid_t selected) const {
  if (attribute_ >= 0) {
    ok(H5Aread(attribute_, type_, out));
  } else {
    refuse_plugins(object_);
    ok(H5Dread(object_, type_, wanted, selected, H5P_DEFAULT, out));
  }
}

std::string Array::padded_strings() const {
  std::vector<char*> strings(count());
  read(strings.data());
  std::size_t size = 1;
  for (const char* text : strings) size = std::max(size, text == nullptr ? 0 : std::strlen(text));
  std::string padded;
  for (char* text : strings) {
    const std::string_view own = text == nullptr ? "" : text;
    padded.append(own).append(size - own.size(), '\0');
    H5free_memory(text);
  }
  return padded;
}

std::string Array::fetch(std::uint64_t first, std::uint64_t rows, std::size_t size) const {
  const std::vector<std::uint64_t> all = shape();
  const bool varies = H5Tis_variable_str(type_) > 0;
  if (varies || attribute_ >= 0 || all.empty()) {  // these are read whole
    std::string items = varies ? padded_strings() : std::string(count() * H5Tget_size(type_), '\0');
    if (!varies) read(items.data());
    items.erase(0, first * (size / rows));
    items.resize(size);
    return items;
  }
  std::vector<hsize_t> start(all.size());
  std::vector<hsize_t> lengths(all.begin(), all.end());
  start.front() = first;
  lengths.front() = rows;
  const Handle selected(H5Scopy(space_));
  ok(H5Sselect_hyperslab(selected, H5S_SELECT_SET, start.data(), nullptr, lengths.data(), nullptr));
  std::string items(size, '\0');
  read(items.data(),
       Handle(H5Screate_simple(static_cast<int>(all.size()), lengths.data(), nullptr)), selected);
  return items;
}

void Array::store(std::string_view items) const {
  if (items.size() != count() * H5Tget_size(type_) || H5Tis_variable_str(type_) > 0) {
    throw std::runtime_error("it cannot take the new values");
  }
  ok(attribute_ >= 0 ? H5Awrite(attribute_, type_, items.data())
                     : H5Dwrite(object_, type_, H5S_ALL, H5S_ALL, H5P_DEFAULT, items.data()));
}

}  // namespace meshcheck::containers::hdf5
