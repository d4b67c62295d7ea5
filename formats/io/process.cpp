#include "formats/io/process.hpp"

#include <dlfcn.h>
#include <fcntl.h>
#include <spawn.h>
#include <sys/wait.h>

#include <csignal>
#include <cstdlib>
#include <filesystem>
#include <system_error>

#include "formats/io/descriptor.hpp"

extern char** environ;

namespace meshcheck::io {
namespace {

std::vector<std::filesystem::path> bridge_folders() {
  namespace fs = std::filesystem;
  std::error_code error;
  std::vector<fs::path> folders{fs::read_symlink("/proc/self/exe", error).parent_path()};
  static const char inside = 0;
  if (Dl_info library{}; ::dladdr(&inside, &library) != 0 && library.dli_fname != nullptr) {
    folders.insert(folders.begin(), fs::path(library.dli_fname).parent_path());
  }
  const char* const path = std::getenv("PATH");
  for (std::string_view rest = path != nullptr ? path : ""; !rest.empty();) {
    const std::string_view folder = rest.substr(0, rest.find(':'));
    folders.emplace_back(folder);
    rest.remove_prefix(std::min(rest.size(), folder.size() + 1));
  }
  // The current folder may be that of the input, and nothing there is to be run.
  std::erase_if(folders, [](const fs::path& folder) { return !folder.is_absolute(); });
  return folders;
}

}  // namespace

std::optional<std::string> find_bridge(std::string_view name, const char* variable) {
  if (const char* chosen = std::getenv(variable)) return chosen;
  for (const std::filesystem::path& folder : bridge_folders()) {
    for (const auto& program : {folder / name, folder / "../libexec/meshcheck" / name}) {
      if (::access(program.c_str(), X_OK) == 0) return program;
    }
  }
  return std::nullopt;
}

Process::Process(std::vector<std::string> words, std::initializer_list<int> files) {
  posix_spawn_file_actions_t actions;
  ::posix_spawn_file_actions_init(&actions);
  std::vector<Descriptor> copies;  // numbered above the targets, so that no move overwrites one
  int target = 0;
  for (const int file : files) {
    if (file == null_device) {
      ::posix_spawn_file_actions_addopen(&actions, target++, "/dev/null", O_RDWR, 0);
    } else {
      copies.emplace_back(::fcntl(file, F_DUPFD_CLOEXEC, static_cast<int>(files.size())));
      ::posix_spawn_file_actions_adddup2(&actions, copies.back().get(), target++);
    }
  }
  std::vector<char*> arguments(words.size() + 1);
  for (std::size_t i = 0; i < words.size(); ++i) arguments[i] = words[i].data();
  const int error =
      ::posix_spawn(&id_, words[0].c_str(), &actions, nullptr, arguments.data(), environ);
  ::posix_spawn_file_actions_destroy(&actions);
  if (error != 0) {
    throw std::system_error(error, std::generic_category(), words[0] + " cannot be started");
  }
}

std::optional<int> Process::status() {
  reap(WNOHANG);
  return status_;
}

int Process::stop() {
  if (!status()) ::kill(id_, SIGKILL);
  while (!status_) reap(0);
  return *status_;
}

void Process::reap(int options) {
  if (status_) return;
  int status = 0;
  // Where SIGCHLD is ignored, the child ends without a status and waitpid() fails.
  const pid_t ended = ::waitpid(id_, &status, options);
  if (ended > 0 || (ended < 0 && errno != EINTR)) status_ = status;
}

}  // namespace meshcheck::io
