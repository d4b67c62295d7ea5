// A pass over a mapped file that keeps little of it in memory.
#pragma once

#include <bit>
#include <cstddef>

#include "formats/io/input.hpp"

namespace meshcheck::io {

/// Lets go of the file's pages some 32 to 64 times on the way, and once more at the end.
class Sweep {
 public:
  /// With a null `input`, it keeps them.
  Sweep(const Input* input, std::size_t steps)
      : input_(input), mask_(std::bit_ceil(steps / 64 + 1) - 1) {}
  Sweep(const Sweep&) = delete;
  Sweep& operator=(const Sweep&) = delete;
  ~Sweep() { release(); }

  /// Call it for each step, on any thread and in any order.
  void at(std::size_t step) const {
    if ((step & mask_) == mask_) release();
  }

 private:
  void release() const {
    if (input_ != nullptr) input_->release(0, input_->bytes().size());
  }

  const Input* input_;
  std::size_t mask_;
};

}  // namespace meshcheck::io
