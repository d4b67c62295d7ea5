#include "formats/io/output.hpp"

#include <fcntl.h>
#include <fmt/core.h>
#include <sys/stat.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <atomic>
#include <climits>
#include <cstdio>
#include <system_error>
#include <tuple>
#include <vector>

#include "formats/io/descriptor.hpp"
#include "lib/support/parallel.hpp"
#include "meshcheck/io.hpp"

namespace meshcheck::io {
namespace {

constexpr std::size_t buffer_bytes = 256 << 10;

// The names of uncommitted files, where a signal handler can reach them.
std::array<std::atomic<const std::string*>, 256> temporaries;

void remember(const std::unique_ptr<std::string>& name) {
  for (auto& slot : temporaries) {
    const std::string* free = nullptr;
    if (slot.compare_exchange_strong(free, name.get())) return;
  }
}

void forget(std::unique_ptr<std::string>& name) {
  for (auto& slot : temporaries) {
    const std::string* mine = name.get();
    if (slot.compare_exchange_strong(mine, nullptr)) break;
  }
  name.reset();
}

// With its last slash; empty for the working directory.
std::string folder_of(const std::string& path) { return path.substr(0, path.rfind('/') + 1); }

// The file that a path leads to, whether or not it exists yet.
std::string follow_links(std::string path) {
  constexpr int most_links = 40;
  std::array<char, PATH_MAX> buffer;
  for (int i = 0; i < most_links; ++i) {
    const ssize_t size = ::readlink(path.c_str(), buffer.data(), buffer.size());
    if (size <= 0) break;
    path = (buffer[0] == '/' ? "" : folder_of(path)).append(buffer.data(), size);
  }
  return path;
}

// The standard stream that a path like /dev/stdout stands for, or -1.
int standard_stream(const std::string& path) {
  if (path == "-" || path == "/dev/stdout" || path == "/dev/fd/1") return STDOUT_FILENO;
  if (path == "/dev/stderr" || path == "/dev/fd/2") return STDERR_FILENO;
  return -1;
}

}  // namespace

struct Output::State {
  std::string name;
  std::string target;                      // where the temporary file goes on commit
  std::unique_ptr<std::string> temporary;  // null when writing straight to a stream
  Descriptor file;
  std::string* text = nullptr;  // takes the place of the file
  std::string buffer;

  ~State() {
    if (!temporary) return;
    ::unlink(temporary->c_str());
    forget(temporary);
  }

  [[noreturn]] void fail(int error) const {
    const std::string cause =
        error == ENOENT ? "its folder does not exist" : std::generic_category().message(error);
    throw FileError(name, "", "cannot be written: " + cause);
  }

  void open_temporary(const struct stat* existing) {
    static std::atomic<unsigned> serial;
    target = follow_links(name);
    if (existing != nullptr && ::access(target.c_str(), W_OK) != 0) fail(errno);
    const mode_t mode = existing != nullptr ? existing->st_mode & 0777 : 0666;
    while (!file) {
      auto path = std::make_unique<std::string>(
          fmt::format("{}.meshcheck-{}-{}.tmp", folder_of(target), ::getpid(), serial++));
      remember(path);
      file = Descriptor(::open(path->c_str(), O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, mode));
      if (file) {
        temporary = std::move(path);
      } else {
        const int error = errno;
        forget(path);
        if (error != EEXIST) fail(error);
      }
    }
    if (existing == nullptr) return;
    // As far as this user and this file system allow.
    if (::fchown(file.get(), existing->st_uid, existing->st_gid) != 0) {
      std::ignore = ::fchown(file.get(), -1, existing->st_gid);
    }
    ::fchmod(file.get(), mode);
  }

  void send(std::string_view bytes) const {
    if (text != nullptr) {
      text->append(bytes);
      return;
    }
    while (!bytes.empty()) {
      const ssize_t sent = ::write(file.get(), bytes.data(), bytes.size());
      if (sent >= 0) {
        bytes.remove_prefix(sent);
      } else if (!should_retry(file.get(), POLLOUT)) {
        fail(errno);
      }
    }
  }

  void flush() {
    send(buffer);
    buffer.clear();
  }
};

Output::Output(std::string path) : state_(std::make_unique<State>()) {
  const int stream = standard_stream(path);
  state_->name = path == "-" ? std::string(standard_output) : std::move(path);
  const char* const name = state_->name.c_str();
  if (state_->name.empty()) throw FileError("''", "", "an output needs a file name");

  struct stat status {};
  if (stream >= 0) {
    state_->file = Descriptor(::fcntl(stream, F_DUPFD_CLOEXEC, 0));
  } else if (::stat(name, &status) != 0) {
    if (errno != ENOENT) state_->fail(errno);
    state_->open_temporary(nullptr);
  } else if (S_ISREG(status.st_mode)) {
    state_->open_temporary(&status);
  } else {  // a device or a pipe, which must not be replaced
    state_->file = Descriptor(::open(name, O_WRONLY | O_CLOEXEC));
  }
  if (!state_->file) state_->fail(errno);
}

Output::Output(std::string name, std::string& text) : state_(std::make_unique<State>()) {
  state_->name = std::move(name);
  state_->text = &text;
}

Output::Output(Output&&) noexcept = default;
Output& Output::operator=(Output&&) noexcept = default;
Output::~Output() = default;

const std::string& Output::name() const { return state_->name; }

void Output::write(std::string_view bytes) {
  if (state_->buffer.size() + bytes.size() > buffer_bytes) state_->flush();
  if (bytes.size() >= buffer_bytes / 2) {
    state_->flush();
    state_->send(bytes);
  } else {
    state_->buffer += bytes;
  }
}

void Output::write_rows(std::size_t count, std::size_t grain,
                        const std::function<void(std::size_t, std::size_t, std::string&)>& format) {
  if (count == 0) return;
  // Task 0 of each round writes the text of the round before, while the others format.
  const std::size_t pieces = (count + grain - 1) / grain;
  const std::size_t per_round = pieces == 1 ? 1 : 4 * thread_count();
  std::vector<std::string> filling(per_round);
  std::vector<std::string> ready(per_round);
  const auto write_ready = [&] {
    for (std::string& text : ready) {
      write(text);
      text.clear();
    }
  };
  for (std::size_t first = 0; first < pieces; first += per_round) {
    const std::size_t tasks = 1 + std::min(per_round, pieces - first);
    parallel_for(tasks, pieces == 1 ? tasks : 1, [&](std::size_t task, std::size_t end) {
      for (; task < end; ++task) {
        if (task == 0) {
          write_ready();
          continue;
        }
        const std::size_t begin = (first + task - 1) * grain;
        std::string text = std::move(filling[task - 1]);  // off its neighbours' cache line
        format(begin, std::min(count, begin + grain), text);
        filling[task - 1] = std::move(text);
      }
    });
    filling.swap(ready);
  }
  write_ready();
}

void Output::close() {
  if (state_->text != nullptr) state_->flush();
  if (!state_->file) return;
  state_->flush();
  if (::close(state_->file.release()) != 0 && errno != EINTR) state_->fail(errno);
}

void Output::commit() {
  close();
  if (!state_->temporary) return;
  if (::rename(state_->temporary->c_str(), state_->target.c_str()) != 0) state_->fail(errno);
  forget(state_->temporary);
}

void discard_outputs() noexcept {
  for (auto& slot : temporaries) {
    if (const std::string* name = slot.exchange(nullptr)) ::unlink(name->c_str());
  }
}

}  // namespace meshcheck::io
