// One run of meshcheck-hdf5, on one file.
#pragma once

#include <mutex>
#include <optional>
#include <string>
#include <string_view>

#include "formats/containers/hdf5_protocol.hpp"
#include "formats/io/descriptor.hpp"
#include "formats/io/input.hpp"
#include "formats/io/process.hpp"

namespace meshcheck::containers::hdf5 {

/// The place of an error: "/eles/hex", "/eles/hex, member nodes" or "/eles/hex, attribute pts".
[[nodiscard]] std::string place_of(const Source& source);

/// Any thread may ask. Every failure is a FileError, a crash or hang of the bridge included.
class Session {
 public:
  /// Opens the input or, for Action::store and Action::finish, a copy of `edited`.
  explicit Session(io::Input input, std::optional<std::string_view> edited = {});

  [[nodiscard]] const io::Input& input() const { return input_; }

  /// Returns read(channel), once the bridge has done what was asked.
  template <class Read>
  auto ask(const Request& request, const Read& read, std::string_view payload = {}) {
    const std::scoped_lock lock(mutex_);
    try {
      send(request, payload);
      return read(channel_);
    } catch (const Broken&) {
      fail_broken(request);
    }
  }

  template <class Answer>
  [[nodiscard]] Answer ask(Action action, const Source& source) {
    return ask({.action = action, .source = source},
               [](Channel& channel) { return channel.get<Answer>(); });
  }

 private:
  void start(const io::Descriptor& file);
  void send(const Request& request, std::string_view payload);
  [[noreturn]] void fail_broken(const Request& request);

  io::Input input_;
  io::Descriptor socket_;
  Channel channel_{-1};
  std::optional<io::Process> process_;
  std::mutex mutex_;
};

}  // namespace meshcheck::containers::hdf5
