// meshcheck-hdf5: answers meshcheck's questions about one HDF5 file.
//
// libhdf5 is slow to load, and a damaged file can make it crash or hang, so it gets a process of
// its own. formats/containers/hdf5_protocol.hpp says how meshcheck talks to it.
#include <sys/mman.h>
#include <sys/stat.h>
#include <sys/time.h>

#include <csignal>
#include <cstdio>
#include <cstdlib>
#include <optional>
#include <stdexcept>

#include "app/bridge_limits.hpp"
#include "app/hdf5-bridge/array.hpp"
#include "app/hdf5-bridge/image.hpp"
#include "app/hdf5-bridge/tree.hpp"

namespace meshcheck::containers::hdf5 {
namespace {

std::optional<std::string_view> mapped_file() {
  struct stat socket {};
  struct stat file {};
  if (::fstat(socket_descriptor, &socket) != 0 || !S_ISSOCK(socket.st_mode) ||
      ::fstat(file_descriptor, &file) != 0) {
    return std::nullopt;
  }
  void* const first = ::mmap(nullptr, file.st_size, PROT_READ, MAP_PRIVATE, file_descriptor, 0);
  if (first == MAP_FAILED) return std::nullopt;
  return std::string_view(static_cast<const char*>(first), file.st_size);
}

/// From here on no file can be opened, so nothing that the input names is read or loaded.
void confine(std::size_t file_size) {
  for (const char* name : {"HDF5_DRIVER", "HDF5_VOL_CONNECTOR"}) ::unsetenv(name);
  ::setenv("HDF5_PLUGIN_PRELOAD", "::", 1);
  H5Eset_auto2(H5E_DEFAULT, nullptr, nullptr);
  H5PLset_loading_state(0);
  bridge::limit_memory(file_size);
  const rlimit none{};
  for (const auto resource : {RLIMIT_NOFILE, RLIMIT_CORE}) ::setrlimit(resource, &none);

  sigset_t no_signals;
  sigemptyset(&no_signals);
  ::sigprocmask(SIG_SETMASK, &no_signals, nullptr);
  std::signal(SIGPROF, SIG_DFL);
}

/// SIGPROF ends a request that hangs. It counts processor time, so a busy machine does not matter.
void limit_time(std::size_t bytes) {
  itimerval limit{};
  limit.it_value.tv_sec = static_cast<time_t>(2 + bytes / 2'000'000);
  ::setitimer(ITIMER_PROF, &limit, nullptr);
}

class Server {
 public:
  explicit Server(std::string_view bytes) : bytes_(bytes) {}

  /// Returns when meshcheck has gone.
  void serve() try {
    while (true) {
      const auto request = channel_.get<Request>();
      limit_time(bytes_.size() + request.bytes);
      try {
        answer(request);
      } catch (const std::bad_alloc&) {
        refuse("it needs more memory than a file of this size can justify");
      } catch (const std::exception& error) {
        refuse(error.what());
      }
    }
  } catch (const Broken&) {
  }

 private:
  void refuse(const std::string& cause) {
    channel_.put(cause);
    channel_.flush();
  }

  void reply(const auto&... values) {
    channel_.put(std::string(), values...);
    channel_.flush();
  }

  void reply_with_bytes(std::string_view bytes, const auto&... before) {
    channel_.put(std::string(), before...);
    channel_.flush(bytes);
  }

  void answer(const Request& request) {
    if (request.version != protocol_version) {
      throw std::runtime_error("meshcheck-hdf5 is from another release of meshcheck");
    }
    if (!image_) image_.emplace(bytes_, request.action == Action::edit);
    const hid_t file = image_->file();
    const Source& source = request.source;
    switch (request.action) {
      case Action::open:
      case Action::edit: return reply();
      case Action::has: return reply(static_cast<std::uint8_t>(exists(file, source)));
      case Action::children: return reply(children(file, source.path));
      case Action::attributes: return reply(attribute_names(file, source.path));
      case Action::members: return reply(Array(file, source).members());
      case Action::shape: return reply(Array(file, source).shape());
      case Action::describe: return reply(Array(file, source).storage(source.member));
      case Action::fetch:
        return reply_with_bytes(
            Array(file, source).fetch(request.first, request.rows, request.bytes));
      case Action::store: {
        std::string items(request.bytes, '\0');
        channel_.get_bytes(items.data(), items.size());
        Array(file, source).store(items);
        return reply();
      }
      case Action::finish: {
        const std::string_view edited = image_->finish();
        return reply_with_bytes(edited, std::uint64_t{edited.size()});
      }
    }
  }

  std::string_view bytes_;
  Channel channel_{socket_descriptor};
  std::optional<Image> image_;
};

}  // namespace
}  // namespace meshcheck::containers::hdf5

int main() {
  namespace hdf5 = meshcheck::containers::hdf5;
  const std::optional<std::string_view> bytes = hdf5::mapped_file();
  if (!bytes) {
    std::fprintf(stderr,
                 "meshcheck starts this program to read a file with HDF5 %d.%d.%d; run meshcheck\n",
                 H5_VERS_MAJOR, H5_VERS_MINOR, H5_VERS_RELEASE);
    return 2;
  }
  hdf5::confine(bytes->size());
  hdf5::Server server(*bytes);
  server.serve();
  ::_exit(0);  // closing a damaged file is one more chance to hang
}
