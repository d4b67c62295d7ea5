// Which processor a thread runs on. It affects only the speed.
#pragma once

namespace meshcheck {

/// Negative where that is not known.
[[nodiscard]] int current_processor();

/// Moves this thread to another processor that it may use, if it is on that one. It stays free to
/// run wherever it could before.
void step_off(int processor);

}  // namespace meshcheck
