#include "formats/containers/hdf5_session.hpp"

#include <fcntl.h>
#include <fmt/core.h>
#include <sys/mman.h>
#include <sys/wait.h>

#include <algorithm>
#include <array>
#include <csignal>
#include <cstring>
#include <system_error>

#include "formats/containers/hdf5.hpp"

namespace meshcheck::containers::hdf5 {
namespace {

io::Descriptor checked(int descriptor) {
  if (descriptor < 0) throw std::system_error(errno, std::generic_category());
  return io::Descriptor(descriptor);
}

io::Descriptor file_in_memory(std::string_view bytes) {
  io::Descriptor file = checked(::memfd_create("meshcheck", MFD_CLOEXEC));
  while (!bytes.empty()) {
    const ssize_t written = ::write(file.get(), bytes.data(), bytes.size());
    if (written < 0 && errno != EINTR) throw std::system_error(errno, std::generic_category());
    bytes.remove_prefix(std::max<ssize_t>(written, 0));
  }
  return file;
}

std::string printable(std::string_view text) {
  std::string plain = io::to_utf8(text.substr(0, 600));
  std::ranges::replace_if(
      plain, [](unsigned char c) { return c < ' '; }, '?');
  return plain;
}

}  // namespace

std::string place_of(const Source& source) {
  std::string place = source.path.starts_with('/') ? source.path : '/' + source.path;
  if (!source.attribute.empty()) place += ", attribute " + source.attribute;
  if (!source.member.empty()) place += ", member " + source.member;
  return printable(place);
}

Session::Session(io::Input input, std::optional<std::string_view> edited)
    : input_(std::move(input)) {
  try {
    start(!edited && input_.is_plain_file()
              ? checked(::open(input_.name().c_str(), O_RDONLY | O_CLOEXEC))
              : file_in_memory(edited.value_or(input_.bytes())));
  } catch (const std::system_error& error) {
    input_.fail(fmt::format("it cannot be handed to the HDF5 bridge: {}", error.what()));
  }
  ask({.action = edited ? Action::edit : Action::open}, [](Channel&) {});
}

void Session::start(const io::Descriptor& file) {
  const std::optional<std::string> program = io::find_bridge("meshcheck-hdf5", "MESHCHECK_HDF5");
  if (!program) {
    input_.fail(
        "HDF5 files need the bridge meshcheck-hdf5, which is not installed beside meshcheck; "
        "build it with HDF5 (libhdf5-dev), or set MESHCHECK_HDF5 to its path");
  }
  std::array<int, 2> ends{-1, -1};
  ::socketpair(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0, ends.data());
  socket_ = checked(ends[0]);
  const io::Descriptor their_end(ends[1]);
  channel_ = Channel(socket_.get());
  constexpr int none = io::Process::null_device;
  process_.emplace(std::vector{*program},
                   std::initializer_list<int>{their_end.get(), none, none, file.get()});
}

void Session::send(const Request& request, std::string_view payload) {
  channel_.put(request);
  channel_.flush(payload);
  const auto error = channel_.get<std::string>();
  if (error.empty()) return;
  if (error.starts_with(too_new)) {
    throw NeedsNewerHdf5(input_.name(), place_of(request.source), printable(error));
  }
  input_.fail_at(request.action <= Action::edit ? "" : place_of(request.source), printable(error));
}

void Session::fail_broken(const Request& request) {
  const int status = process_ ? process_->stop() : 0;
  const std::string place = request.action <= Action::edit ? "" : place_of(request.source);
  if (!WIFSIGNALED(status)) {
    input_.fail_at(place, fmt::format("the HDF5 bridge ended with code {}; run meshcheck-hdf5 to "
                                      "see whether it finds its libraries",
                                      WEXITSTATUS(status)));
  }
  if (WTERMSIG(status) == SIGPROF) {
    input_.fail_at(place, "the HDF5 library hangs on it, and was stopped; the file is damaged");
  }
  input_.fail_at(place, fmt::format("the HDF5 library crashed on it ({}); the file may be damaged",
                                    ::strsignal(WTERMSIG(status))));
}

}  // namespace meshcheck::containers::hdf5
