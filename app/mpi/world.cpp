#include "app/mpi/world.hpp"

#include <mpi.h>

#include <algorithm>
#include <chrono>
#include <cstdlib>
#include <thread>

#include "formats/io/output.hpp"
#include "lib/support/parallel.hpp"

namespace meshcheck::app::mpi {
namespace {

// MPI counts in an int. A message is sent in parts of this size, and a shorter one ends it.
constexpr std::size_t part_bytes = 1 << 30;

// MPI's own blocking calls spin. This polls for a millisecond and then sleeps between polls.
template <class Poll>
void wait_until(Poll poll) {
  using std::chrono::steady_clock;
  const auto patience = steady_clock::now() + std::chrono::milliseconds(1);
  for (int done = 0; poll(done), done == 0;) {
    if (steady_clock::now() > patience) std::this_thread::sleep_for(std::chrono::microseconds(200));
  }
}

}  // namespace

World::World(int& argc, char**& argv) {
  int provided = 0;
  MPI_Init_thread(&argc, &argv, MPI_THREAD_SERIALIZED, &provided);
  MPI_Comm_rank(MPI_COMM_WORLD, &rank_);
  MPI_Comm_size(MPI_COMM_WORLD, &size_);
  MPI_Comm machine = MPI_COMM_NULL;
  MPI_Comm_split_type(MPI_COMM_WORLD, MPI_COMM_TYPE_SHARED, 0, MPI_INFO_NULL, &machine);
  MPI_Comm_size(machine, &ranks_on_machine_);
  MPI_Comm_free(&machine);
}

World::~World() { MPI_Finalize(); }

int World::cores() const {
  const int fair = static_cast<int>(std::thread::hardware_concurrency()) / ranks_on_machine_;
  return std::clamp(fair, 1, thread_count());
}

void World::send(int to, std::string_view bytes) const {
  for (std::size_t size = part_bytes; size == part_bytes; bytes.remove_prefix(size)) {
    size = std::min(bytes.size(), part_bytes);
    MPI_Request request = MPI_REQUEST_NULL;
    MPI_Issend(bytes.data(), static_cast<int>(size), MPI_BYTE, to, 0, MPI_COMM_WORLD, &request);
    wait_until([&](int& done) { MPI_Test(&request, &done, MPI_STATUS_IGNORE); });
  }
}

std::string World::receive(int from) const {
  std::string bytes;
  for (int size = part_bytes; size == part_bytes;) {
    MPI_Status status;
    wait_until([&](int& done) { MPI_Iprobe(from, 0, MPI_COMM_WORLD, &done, &status); });
    MPI_Get_count(&status, MPI_BYTE, &size);
    const std::size_t start = bytes.size();
    bytes.resize(start + size);
    MPI_Recv(bytes.data() + start, size, MPI_BYTE, from, 0, MPI_COMM_WORLD, MPI_STATUS_IGNORE);
  }
  return bytes;
}

void World::abort(ExitCode code) const {
  io::discard_outputs();
  MPI_Abort(MPI_COMM_WORLD, static_cast<int>(code));
  std::_Exit(static_cast<int>(code));
}

}  // namespace meshcheck::app::mpi
