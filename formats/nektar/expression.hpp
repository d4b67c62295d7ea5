// The arithmetic in attributes like XSCALE="2*PI".
#pragma once

#include <optional>
#include <string_view>

namespace meshcheck::nektar {

/// The finite value of numbers, PI, + - * / ^, brackets, sqrt, sin and cos. Nothing for all else.
[[nodiscard]] std::optional<double> constant_value(std::string_view expression);

}  // namespace meshcheck::nektar
