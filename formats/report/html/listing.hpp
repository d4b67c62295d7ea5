// The elements that the page lists, draws and marks.
#pragma once

#include <cstddef>
#include <string>
#include <vector>

#include "formats/report/html/json.hpp"
#include "formats/report/model/results.hpp"

namespace meshcheck::report::html {

/// The failing elements, or the worst few if none fails.
struct Ranking {
  std::vector<std::size_t> listed;  ///< the worst first, with the worst of every verdict
  std::vector<std::size_t> others;
};

[[nodiscard]] Ranking rank_elements(const Results& results);

struct Listing {
  std::string rows;   ///< JSON: the worst elements, the first of them with their maps
  std::string marks;  ///< JSON: by verdict, the witnesses of the other failing elements
  std::vector<std::string> left_out;  ///< sentences
};

/// Takes at most about `room` bytes, and always lists one element.
[[nodiscard]] Listing list_elements(const Results& results, const Ranking& ranking,
                                    const Frame& frame, std::size_t room);

}  // namespace meshcheck::report::html
