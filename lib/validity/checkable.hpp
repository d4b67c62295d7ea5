// Which meshes certify() takes. Both tests throw std::invalid_argument with the cause.
#pragma once

#include "meshcheck/mesh.hpp"

namespace meshcheck {

void require_checkable(const Mesh& mesh);

/// For Method::exact, which serves fewer types of element.
void require_exact(const Mesh& mesh, bool surface);

}  // namespace meshcheck
