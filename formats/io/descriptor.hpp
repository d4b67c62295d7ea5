// POSIX file descriptors.
#pragma once

#include <poll.h>
#include <unistd.h>

#include <cerrno>
#include <utility>

namespace meshcheck::io {

/// Closes its descriptor when it goes.
class Descriptor {
 public:
  explicit Descriptor(int number = -1) : number_(number) {}
  Descriptor(Descriptor&& other) noexcept : number_(other.release()) {}
  Descriptor& operator=(Descriptor&& other) noexcept {
    std::swap(number_, other.number_);
    return *this;
  }
  ~Descriptor() {
    if (number_ >= 0) ::close(number_);
  }

  explicit operator bool() const { return number_ >= 0; }
  [[nodiscard]] int get() const { return number_; }
  [[nodiscard]] int release() { return std::exchange(number_, -1); }

 private:
  int number_;
};

/// After a failed read or write: whether to try again. Waits for `event` on a non-blocking pipe.
[[nodiscard]] inline bool should_retry(int file, short event) {
  if (errno != EAGAIN) return errno == EINTR;
  pollfd request{file, event, 0};
  return ::poll(&request, 1, -1) >= 0 || errno == EINTR;
}

}  // namespace meshcheck::io
