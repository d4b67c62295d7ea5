#include "formats/report/model/labels.hpp"

#include <algorithm>

namespace meshcheck::report {

std::string label(ElementId id, IdScopes scopes) {
  const auto number = static_cast<std::uint64_t>(id);
  const auto after = std::ranges::upper_bound(scopes, number, {}, &IdScope::offset);
  if (after == scopes.begin()) return std::to_string(number);
  const IdScope& scope = after[-1];
  return (scope.name.empty() ? "" : scope.name + '.') + std::to_string(number - scope.offset);
}

}  // namespace meshcheck::report
