#include "app/cli/program.hpp"
#include "app/commands/commands.hpp"
#include "lib/support/processor.hpp"

int main(int argc, char** argv) {
  meshcheck::allow_stepping_off();
  const std::vector<std::string> arguments(argv + 1, argv + argc);
  return static_cast<int>(
      meshcheck::app::run_program("meshcheck", meshcheck::app::all_commands(), arguments));
}
