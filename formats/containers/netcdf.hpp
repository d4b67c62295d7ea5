// netCDF files: the classic layouts CDF-1, CDF-2 and CDF-5, and netCDF-4, which is HDF5.
#pragma once

#include <cstddef>
#include <map>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "formats/containers/hdf5.hpp"
#include "formats/containers/stored_array.hpp"

namespace meshcheck::containers {

[[nodiscard]] bool is_classic_netcdf(std::string_view bytes);

/// The root group of a file. Every failure is a FileError.
class NetcdfFile {
 public:
  /// Reads the header, in whichever layout.
  explicit NetcdfFile(io::Input input);
  explicit NetcdfFile(Hdf5File file);

  [[nodiscard]] const io::Input& input() const { return input_; }
  /// Like "netCDF-4".
  [[nodiscard]] std::string_view layout() const { return layout_; }

  /// 0 if there is none of this name.
  [[nodiscard]] std::size_t dimension(const std::string& name) const;

  /// In netCDF-4, dimensions count as variables too.
  [[nodiscard]] bool has(const std::string& variable) const {
    return variables_.contains(variable);
  }
  [[nodiscard]] std::vector<std::string> variables() const;
  /// Unless it is compressed, it is viewed where it lies. A classic variable with a time axis has
  /// no rows here.
  [[nodiscard]] StoredArray read(const std::string& variable) const;
  /// Empty if the variable has no such attribute.
  [[nodiscard]] std::string text(const std::string& variable, const std::string& attribute) const;

  /// Writes the file with new values in some arrays, each just as read() gave it.
  void write_copy(io::Output& out, std::span<const NewValues> changes) const;

 private:
  class Header;

  /// What a classic header says of a variable.
  struct Variable {
    StoredArray::Shape shape{};  ///< 0 stands for the time axis
    Scalar type = Scalar::uint8;
    std::size_t offset = 0;
    std::map<std::string, std::string_view> texts{};
  };

  void list_datasets();
  [[nodiscard]] const Variable& find(const std::string& variable) const;

  io::Input input_;
  std::optional<Hdf5File> hdf5_;
  std::string_view layout_ = "netCDF-4";
  std::map<std::string, std::size_t> dimensions_;
  std::map<std::string, Variable> variables_;  // in netCDF-4, only their names
};

}  // namespace meshcheck::containers
