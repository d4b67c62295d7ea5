#pragma once

#include <string_view>

namespace meshcheck::report::html {

/// The page with its style and scripts, and "{data}" where the JSON goes.
[[nodiscard]] std::string_view page_template();

}  // namespace meshcheck::report::html
