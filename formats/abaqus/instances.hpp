// Which keywords make up the model, and how often: parts, and the instances that place them.
#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "formats/abaqus/deck.hpp"
#include "formats/abaqus/frames.hpp"

namespace meshcheck::abaqus {

/// What numbers its nodes and elements afresh.
struct Instance {
  std::string name{};  ///< empty for what lies outside all parts and instances
  Motion motion{};
  std::vector<const Keyword*> keywords{};  ///< its part's, and then its own
  std::uint64_t offset = 0;                ///< added to its labels, to make them the mesh's
};

/// The one without a name comes last, and is all that a flat deck has. A deck that has parts but no
/// instance gets one of each part, and a note.
[[nodiscard]] std::vector<Instance> find_instances(const Deck& deck,
                                                   std::vector<std::string>& notes);

}  // namespace meshcheck::abaqus
