// libhdf5's identifiers and error codes, as objects and exceptions.
#pragma once

#include <hdf5.h>

#include <string>
#include <utility>

#include "formats/containers/hdf5_protocol.hpp"

namespace meshcheck::containers::hdf5 {

/// Throws std::runtime_error with the library's last error, in words for the user.
[[noreturn]] void throw_library_error();

/// Passes on a result, unless it is negative.
template <class Result>
Result ok(Result result) {
  if (result < 0) throw_library_error();
  return result;
}

/// Owns an identifier of any kind.
class Handle {
 public:
  Handle() = default;
  explicit Handle(hid_t id) : id_(ok(id)) {}
  Handle(Handle&& other) noexcept : id_(std::exchange(other.id_, -1)) {}
  Handle& operator=(Handle&& other) noexcept {
    std::swap(id_, other.id_);
    return *this;
  }
  ~Handle() {
    if (id_ >= 0) H5Idec_ref(id_);
  }

  operator hid_t() const { return id_; }

 private:
  hid_t id_ = -1;
};

}  // namespace meshcheck::containers::hdf5
