// Storage for large arrays: memory that threads fill, and views that avoid a copy.
#pragma once

#include <cstddef>
#include <cstring>
#include <memory>
#include <span>
#include <type_traits>
#include <utility>
#include <vector>

namespace meshcheck {

/// Keeps viewed memory alive. Null when the caller does that.
using Owner = std::shared_ptr<const void>;

namespace detail {
[[nodiscard]] std::shared_ptr<void> allocate(std::size_t count, std::size_t size);
}

/// A fixed-size array that starts uninitialised, so the threads that fill it touch it first.
template <class T>
class Buffer {
  static_assert(std::is_trivially_copyable_v<T>);

 public:
  Buffer() = default;
  // NOLINTNEXTLINE(bugprone-sizeof-expression): T may be a pointer
  explicit Buffer(std::size_t size) : memory_(detail::allocate(size, sizeof(T))), size_(size) {}
  Buffer(Buffer&& other) noexcept
      : memory_(std::move(other.memory_)), size_(std::exchange(other.size_, 0)) {}
  Buffer& operator=(Buffer&& other) noexcept {
    memory_ = std::move(other.memory_);
    size_ = std::exchange(other.size_, 0);
    return *this;
  }

  [[nodiscard]] std::size_t size() const { return size_; }
  [[nodiscard]] bool empty() const { return size_ == 0; }
  [[nodiscard]] T* data() { return static_cast<T*>(memory_.get()); }
  [[nodiscard]] const T* data() const { return static_cast<const T*>(memory_.get()); }
  [[nodiscard]] T* begin() { return data(); }
  [[nodiscard]] T* end() { return data() + size_; }
  [[nodiscard]] const T* begin() const { return data(); }
  [[nodiscard]] const T* end() const { return data() + size_; }
  T& operator[](std::size_t i) { return data()[i]; }
  const T& operator[](std::size_t i) const { return data()[i]; }
  [[nodiscard]] Owner owner() const { return memory_; }

 private:
  std::shared_ptr<void> memory_;
  std::size_t size_ = 0;
};

/// Read-only values a fixed number of bytes apart, at any alignment: a column of a mapped file
/// serves as well as a vector. Copies share the memory.
template <class T>
class Column {
  static_assert(std::is_trivially_copyable_v<T>);

 public:
  Column() = default;
  Column(const void* first, std::size_t size, std::size_t stride, Owner owner = {})
      : first_(static_cast<const std::byte*>(first)),
        size_(size),
        stride_(stride),
        owner_(std::move(owner)) {}
  Column(Buffer<T>&& values) : Column(values.data(), values.size(), sizeof(T), values.owner()) {}
  Column(std::vector<T> values) {
    const auto kept = std::make_shared<const std::vector<T>>(std::move(values));
    *this = Column(kept->data(), kept->size(), sizeof(T), kept);
  }

  /// Views the caller's array, which must outlive the column.
  [[nodiscard]] static Column view(std::span<const T> values) {
    return {values.data(), values.size(), sizeof(T)};
  }
  [[nodiscard]] static Column repeat(const T& value, std::size_t size) {
    const auto kept = std::make_shared<const T>(value);
    return {kept.get(), size, 0, kept};
  }

  [[nodiscard]] std::size_t size() const { return size_; }
  [[nodiscard]] bool empty() const { return size_ == 0; }
  [[nodiscard]] std::size_t stride() const { return stride_; }
  [[nodiscard]] const std::byte* address(std::size_t i) const { return first_ + i * stride_; }
  T operator[](std::size_t i) const {
    T value;
    std::memcpy(&value, address(i), sizeof(T));
    return value;
  }
  [[nodiscard]] Column slice(std::size_t first, std::size_t size) const {
    return {address(first), size, stride_, owner_};
  }

 private:
  const std::byte* first_ = nullptr;
  std::size_t size_ = 0;
  std::size_t stride_ = 0;
  Owner owner_;
};

}  // namespace meshcheck
