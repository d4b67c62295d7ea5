#include "app/hdf5-bridge/handle.hpp"

#include <stdexcept>
#include <vector>

namespace meshcheck::containers::hdf5 {
namespace {

/// The innermost first.
std::vector<std::string> library_errors() {
  std::vector<std::string> causes;
  const auto collect = [](unsigned, const H5E_error2_t* error, void* list) -> herr_t {
    if (error->desc == nullptr) return 0;
    static_cast<std::vector<std::string>*>(list)->emplace_back(error->desc);
    return 0;
  };
  H5Ewalk2(H5E_DEFAULT, H5E_WALK_UPWARD, collect, &causes);
  return causes;
}

std::string library_version() {
  unsigned major = 0;
  unsigned minor = 0;
  unsigned release = 0;
  H5get_libversion(&major, &minor, &release);
  return std::to_string(major) + '.' + std::to_string(minor) + '.' + std::to_string(release);
}

std::string explained(const std::vector<std::string>& causes) {
  for (const std::string& cause : causes) {
    const auto says = [&](const char* words) { return cause.find(words) != std::string::npos; };
    if (H5_VERS_MAJOR < 2 && (says("bad version number for datatype message") ||
                              says("bad version number for layout message"))) {
      return std::string(too_new) +
             ", as PyFR 3 writes it, but this meshcheck was built with HDF5 " + library_version() +
             "; use the wheel, which carries HDF5 2, or build with a newer one (docs/install.md)";
    }
    if (says("truncated file")) return "the file is shorter than its header says; is it cut short?";
    if (says("already open for write")) {
      return "its writer has not closed it; wait for that, or if it has died, run `h5clear -s` on "
             "the file";
    }
  }
  return "HDF5 cannot read it (" + (causes.empty() ? "no reason given" : causes.front()) +
         "); the file may be damaged";
}

}  // namespace

void throw_library_error() { throw std::runtime_error(explained(library_errors())); }

}  // namespace meshcheck::containers::hdf5
