// meshcheck-gmsh: has the Gmsh SDK turn one MSH file into binary MSH 4.1.
//
// The SDK is under the GPL, is slow to load, and can crash or hang, so it gets a process of its
// own. formats/gmsh/bridge/protocol.hpp says how meshcheck talks to it.
#include <gmsh.h>
#include <unistd.h>

#include <algorithm>
#include <csignal>
#include <cstdio>
#include <filesystem>
#include <fstream>
#include <stdexcept>
#include <string>
#include <vector>

#ifdef __linux__
#include <sys/prctl.h>
#endif

#include "app/bridge_limits.hpp"
#include "formats/gmsh/bridge/protocol.hpp"

namespace {

namespace protocol = meshcheck::msh::bridge;

const char* folder = nullptr;

/// meshcheck removes the folder, unless it is interrupted too.
void clean_up_and_stop(int signal) {
  ::unlink(protocol::input_name);
  ::unlink(protocol::output_name);
  ::rmdir(folder);
  ::_exit(128 + signal);
}

void stop_with_parent() {
  for (const int signal : {SIGINT, SIGTERM, SIGHUP}) std::signal(signal, clean_up_and_stop);
#ifdef __linux__
  ::prctl(PR_SET_PDEATHSIG, SIGTERM);
#endif
}

/// The SDK picks a reader by extension, or else by the first line, and runs anything that it does
/// not recognise as a script. After that it runs "<file>.opt". Neither can be switched off.
void refuse_scripts(const std::string& name) {
  if (::access((name + ".opt").c_str(), F_OK) == 0) {
    throw std::runtime_error("a script lies beside the input");
  }
  std::string start(protocol::msh_start.size(), '\0');
  std::ifstream file(name, std::ios::binary);
  if (!file.read(start.data(), std::ssize(start)) || start != protocol::msh_start) {
    throw std::runtime_error("the input does not start as MSH does");
  }
}

/// Passes on the SDK's warnings, and throws its first error.
void report_log() {
  std::vector<std::string> log;
  gmsh::logger::get(log);
  gmsh::logger::stop();
  for (const std::string& line : log) {
    const std::string text = line.substr(std::min(line.size(), line.find(' ') + 1));
    if (line.starts_with("Warning")) {
      std::fprintf(stderr, "%s%s\n", protocol::warning_mark.data(), text.c_str());
    }
    // The first use of any prism above order 2 logs this, and then works.
    if (line.starts_with("Error") && !text.starts_with("FaceClosureFull")) {
      throw std::runtime_error(text);
    }
  }
}

void convert(const std::string& name) {
  refuse_scripts(name);
  gmsh::initialize(0, nullptr, /*readConfigFiles=*/false);  // those are scripts too
  stop_with_parent();
  meshcheck::bridge::limit_memory(std::filesystem::file_size(name));
  gmsh::option::setNumber("General.Terminal", 0);
  gmsh::option::setNumber("General.AbortOnError", 0);
  gmsh::option::setNumber("General.Verbosity", 2);
  gmsh::logger::start();
  gmsh::merge(name);
  gmsh::model::mesh::unpartition();  // the SDK miscounts the nodes of a partition with ghosts
  report_log();

  gmsh::option::setNumber("Mesh.MshFileVersion", 4.1);
  gmsh::option::setNumber("Mesh.Binary", 1);
  gmsh::option::setNumber("Mesh.SaveAll", 1);
  gmsh::logger::start();
  gmsh::write(protocol::output_name);
  report_log();
}

[[noreturn]] void fail(const char* cause) {
  std::fprintf(stderr, "%s%s\n", protocol::error_mark.data(), cause);
  ::_exit(2);
}

}  // namespace

int main(int argc, char** argv) {
  if (argc != 2) fail("meshcheck starts this program when it needs the Gmsh SDK; run meshcheck");
  folder = argv[1];
  if (::chdir(folder) != 0) fail("the working folder is missing");
  try {
    convert(protocol::input_name);
  } catch (const std::bad_alloc&) {
    fail("it needs more memory than a file of this size can justify");
  } catch (const std::exception& error) {
    fail(error.what());
  } catch (...) {
    fail("it gave no reason");
  }
  ::_exit(0);  // freeing the SDK's mesh would take as long as reading it
}
