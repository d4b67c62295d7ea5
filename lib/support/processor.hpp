// Which processor a thread runs on. It affects only the speed.
#pragma once

namespace meshcheck {

/// Negative where that is not known.
[[nodiscard]] int current_processor();

/// Moves this thread to another processor that it may use, if it is on that one. It stays free to
/// run wherever it could before. Does nothing until allow_stepping_off().
void step_off(int processor);

/// Lets a thread run that is queued behind this one, so that it can step off. Likewise.
void make_way();

/// For a program whose threads are all its own. A library must leave those of its host alone.
void allow_stepping_off();

}  // namespace meshcheck
