// Recognising elements that are collapsed by design.
#pragma once

#include <span>

#include "lib/diagnosis/diagnosis.hpp"

namespace meshcheck {

/// Sets Finding::collapse for each element of one block. `straight` is the mesh's linear version.
void find_collapses(const Mesh& mesh, const Mesh& straight, std::size_t block,
                    std::span<Finding> findings);

}  // namespace meshcheck
