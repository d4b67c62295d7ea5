#include "formats/nektar/expression.hpp"

#include <fast_float/fast_float.h>

#include <algorithm>
#include <cmath>
#include <numbers>

#include "formats/io/cursor.hpp"

namespace meshcheck::nektar {
namespace {

constexpr std::size_t longest_expression = 200;  // which also bounds the recursion

class Calculator {
 public:
  explicit Calculator(std::string_view text) : rest_(text) {}

  std::optional<double> run() {
    const double value = sum();
    const bool sound = sound_ && std::ranges::all_of(rest_, io::is_space) && std::isfinite(value);
    return sound ? std::optional(value) : std::nullopt;
  }

 private:
  bool accept(std::string_view word) {
    rest_ = {std::ranges::find_if_not(rest_, io::is_space), rest_.end()};
    if (!rest_.starts_with(word)) return false;
    rest_.remove_prefix(word.size());
    return true;
  }

  double sum() {
    for (double value = product();;) {
      if (accept("+")) {
        value += product();
      } else if (accept("-")) {
        value -= product();
      } else {
        return value;
      }
    }
  }

  double product() {
    for (double value = power();;) {
      if (accept("*")) {
        value *= power();
      } else if (accept("/")) {
        value /= power();
      } else {
        return value;
      }
    }
  }

  double power() {
    if (accept("-")) return -power();
    const double base = atom();
    if (!accept("^")) return base;
    const double sign = accept("-") ? -1 : 1;
    return std::pow(base, sign * atom());
  }

  double bracketed() {
    const double value = sum();
    sound_ &= accept(")");
    return value;
  }

  double atom() {
    if (accept("(")) return bracketed();
    if (accept("sqrt(")) return std::sqrt(bracketed());
    if (accept("sin(")) return std::sin(bracketed());
    if (accept("cos(")) return std::cos(bracketed());
    if (accept("PI")) return std::numbers::pi;
    accept("+");
    double value = 0;
    const auto [end, error] =
        fast_float::from_chars(rest_.data(), rest_.data() + rest_.size(), value);
    sound_ &= error == std::errc{};
    rest_.remove_prefix(end - rest_.data());
    return value;
  }

  std::string_view rest_;
  bool sound_ = true;
};

}  // namespace

std::optional<double> constant_value(std::string_view expression) {
  return expression.size() <= longest_expression ? Calculator(expression).run() : std::nullopt;
}

}  // namespace meshcheck::nektar
