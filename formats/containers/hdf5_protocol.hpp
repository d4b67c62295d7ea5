// How meshcheck talks to meshcheck-hdf5.
//
// The bridge gets a socket as descriptor 0 and the file as descriptor 3. It answers each Request
// with a text, which is empty or says what went wrong, and then with what its Action lists.
#pragma once

#include <sys/socket.h>

#include <cerrno>
#include <cstdint>
#include <string>
#include <string_view>
#include <type_traits>
#include <vector>

#include "formats/containers/hdf5_child.hpp"
#include "formats/containers/scalar.hpp"

namespace meshcheck::containers::hdf5 {

inline constexpr int socket_descriptor = 0;
inline constexpr int file_descriptor = 3;
inline constexpr std::uint32_t protocol_version = 1;

/// How the error starts for what only a newer library can read.
inline constexpr std::string_view too_new = "it is stored in a form that needs HDF5 2.0";

enum class Action : std::uint8_t {
  open,        ///< nothing
  edit,        ///< nothing; opens a copy in memory
  has,         ///< a byte, 0 or 1
  children,    ///< a list of Child
  attributes,  ///< a list of names
  members,     ///< a list of names
  shape,       ///< a list of lengths
  describe,    ///< a Storage
  fetch,       ///< the bytes of the rows
  store,       ///< nothing; the request is followed by the bytes of all rows
  finish       ///< the edited file: its size, and its bytes
};

/// Some values of a dataset, or of an attribute if one is named.
struct Source {
  std::string path{};
  std::string attribute{};
  std::string member{};

  void fields(auto& visit) { visit(path, attribute, member); }
};

struct Request {
  std::uint32_t version = protocol_version;
  Action action = Action::open;
  Source source{};
  std::uint64_t first = 0;  ///< of the rows to fetch
  std::uint64_t rows = 0;
  std::uint64_t bytes = 0;  ///< to fetch or store

  void fields(auto& visit) { visit(version, action, source, first, rows, bytes); }
};

/// A source is an array of items, and each item holds an array of its values.
struct Storage {
  static constexpr std::uint64_t nowhere = -1;

  std::vector<std::uint64_t> shape{};
  std::uint64_t item_size = 0;
  std::uint64_t offset = nowhere;  ///< of the items, if they are one run of the file

  std::uint64_t start = 0;  ///< of the first value in an item
  std::vector<std::uint64_t> lengths{};
  std::vector<std::uint64_t> strides{};  ///< in bytes
  Scalar type = Scalar::uint8;
  std::uint8_t big_endian = 0;

  void fields(auto& visit) {
    visit(shape, item_size, offset, start, lengths, strides, type, big_endian);
  }
};

/// The other side has gone, or makes no sense.
struct Broken {};

/// One end of the socket. Numbers travel as they lie in memory, and lists start with their size.
class Channel {
 public:
  explicit Channel(int socket) : socket_(socket) {}

  /// Queues values until the next flush().
  template <class... Values>
  void put(const Values&... values) {
    (put_one(values), ...);
  }

  void flush(std::string_view then = {}) {
    for (std::string_view rest : {std::string_view(queued_), then}) {
      while (!rest.empty()) {
        rest.remove_prefix(moved(::send(socket_, rest.data(), rest.size(), MSG_NOSIGNAL)));
      }
    }
    queued_.clear();
  }

  template <class T>
  T get() {
    T value{};
    get_one(value);
    return value;
  }

  void get_bytes(void* out, std::size_t size) {
    auto* const first = static_cast<char*>(out);
    for (std::size_t done = 0; done < size;) {
      done += moved(::recv(socket_, first + done, size - done, 0));
    }
  }

 private:
  static constexpr std::uint64_t longest_list = 1 << 22;

  static std::size_t moved(ssize_t result) {
    if (result > 0) return result;
    if (result < 0 && errno == EINTR) return 0;
    throw Broken{};
  }

  template <class T>
  void put_one(const T& value) {
    if constexpr (std::is_scalar_v<T>) {
      queued_.append(reinterpret_cast<const char*>(&value), sizeof value);
    } else if constexpr (requires { value.size(); }) {
      put_one<std::uint64_t>(value.size());
      for (const auto& item : value) put_one(item);
    } else {
      const auto visit = [this](const auto&... parts) { this->put(parts...); };
      T(value).fields(visit);
    }
  }

  template <class T>
  void get_one(T& value) {
    if constexpr (std::is_scalar_v<T>) {
      get_bytes(&value, sizeof value);
    } else if constexpr (requires { value.size(); }) {
      const auto size = get<std::uint64_t>();
      if (size > longest_list) throw Broken{};
      value.resize(size);
      if constexpr (std::is_scalar_v<typename T::value_type>) {
        get_bytes(value.data(), size * sizeof value[0]);
      } else {
        for (auto& item : value) get_one(item);
      }
    } else {
      const auto visit = [this](auto&... parts) { (this->get_one(parts), ...); };
      value.fields(visit);
    }
  }

  int socket_;
  std::string queued_;
};

}  // namespace meshcheck::containers::hdf5
