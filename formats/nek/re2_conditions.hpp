// The boundary conditions of a .re2 file, as groups of boundary elements and periodic pairs.
#pragma once

#include <cstddef>
#include <functional>
#include <vector>

#include "formats/nek/re2_file.hpp"
#include "meshcheck/io.hpp"

namespace meshcheck::nek {

/// Those that add_conditions() looks for, in no order and with repeats.
[[nodiscard]] std::vector<std::size_t> elements_with_conditions(const Re2File& file);

/// `index_of` finds an element of the file in the mesh of `result`; both count from 0.
void add_conditions(const Re2File& file, const std::function<std::size_t(std::size_t)>& index_of,
                    MeshFile& result);

}  // namespace meshcheck::nek
