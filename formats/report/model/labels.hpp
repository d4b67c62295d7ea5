// What reports call an element.
#pragma once

#include <span>
#include <string>

#include "meshcheck/io.hpp"

namespace meshcheck::report {

/// See MeshFile::id_scopes. An id belongs to the last scope whose offset is not above it.
using IdScopes = std::span<const IdScope>;

/// Like "812", or "wing.17" in a scope that has a name. It is not escaped.
[[nodiscard]] std::string label(ElementId id, IdScopes scopes);

}  // namespace meshcheck::report
