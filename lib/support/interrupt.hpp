// Ending a run from another thread. parallel.cpp carries it out.
#pragma once

#include <atomic>
#include <functional>

namespace meshcheck {

/// No std::exception, so that nothing takes it for a fault of the mesh.
struct Interrupted {};

/// Runs `work`. Once `stop` is set, each parallel_for in it throws Interrupted at its next piece.
void with_stop(const std::atomic<bool>& stop, const std::function<void()>& work);

}  // namespace meshcheck
