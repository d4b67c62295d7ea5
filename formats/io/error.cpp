#include <fmt/core.h>

#include "meshcheck/io.hpp"

namespace meshcheck {

FileError::FileError(std::string_view file, std::string_view place, std::string_view cause)
    : std::runtime_error(place.empty() ? fmt::format("{}: {}", file, cause)
                                       : fmt::format("{}: {}: {}", file, place, cause)) {}

}  // namespace meshcheck
