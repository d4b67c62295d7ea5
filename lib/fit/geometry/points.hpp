// A list of points that takes nothing from the heap for a patch of degree 2 or less.
#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <initializer_list>
#include <span>
#include <utility>
#include <vector>

#include "meshcheck/element.hpp"

namespace meshcheck::fit {

/// The axis of the greatest coordinate, or the first such. It takes no branch.
[[nodiscard]] inline int greatest_axis(const Point& x) {
  const int last = std::max(x[0], x[1]) < x[2] ? 1 : 0;
  return 2 * last + ((x[0] < x[1] ? 1 : 0) & (1 - last));
}

class Points {
 public:
  Points() {}  // NOLINT(modernize-use-equals-default): `Points{}` would then fill few_ with zeros
  /// They have no values yet.
  explicit Points(std::size_t size) { resize(size); }
  Points(std::initializer_list<Point> points) { assign(points); }
  Points(const Points& other) { assign(other); }
  Points(Points&& other) noexcept { *this = std::move(other); }
  ~Points() = default;

  Points& operator=(const Points& other) {
    if (this != &other) assign(other);
    return *this;
  }
  Points& operator=(Points&& other) noexcept {
    many_.swap(other.many_);
    size_ = std::exchange(other.size_, 0);
    if (size_ <= few) std::copy_n(other.few_.begin(), size_, few_.begin());
    return *this;
  }

  /// Their values are lost.
  void resize(std::size_t size) {
    size_ = size;
    if (size > few) many_.resize(size);
  }
  void assign(std::span<const Point> points) {
    size_ = points.size();
    if (size_ > few) return many_.assign(points.begin(), points.end());
    std::ranges::copy(points, few_.begin());
  }

  [[nodiscard]] std::size_t size() const { return size_; }
  [[nodiscard]] Point* begin() { return size_ > few ? many_.data() : few_.data(); }
  [[nodiscard]] const Point* begin() const { return size_ > few ? many_.data() : few_.data(); }
  [[nodiscard]] Point* end() { return begin() + size_; }
  [[nodiscard]] const Point* end() const { return begin() + size_; }
  Point& operator[](std::size_t i) { return begin()[i]; }
  const Point& operator[](std::size_t i) const { return begin()[i]; }

 private:
  static constexpr std::size_t few = 9;

  std::array<Point, few> few_;
  std::vector<Point> many_;
  std::size_t size_ = 0;
};

}  // namespace meshcheck::fit
