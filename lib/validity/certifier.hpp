// certify() on a chosen kernel.
#pragma once

#include "lib/kernel/kernel.hpp"
#include "meshcheck/certify.hpp"

namespace meshcheck {

[[nodiscard]] Report certify(const Mesh& mesh, const CertifyOptions& options, const Kernel& kernel);

}  // namespace meshcheck
