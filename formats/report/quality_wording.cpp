#include "formats/report/quality_wording.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

namespace meshcheck::report {
namespace {

template <class Phrase>
std::string list_gates(const Gates& gates, const Phrase& phrase) {
  std::string text;
  for (std::size_t m = 0; m < gates.size(); ++m) {
    if (const std::optional<double>& least = gates[m])
      text += (text.empty() ? "" : " and ") + phrase(measure_names[m].words, *least);
  }
  return text;
}

std::string coordinates_text(const Point& at) {
  return fmt::format("({:.6g}, {:.6g}, {:.6g})", at[0] + 0.0, at[1] + 0.0, at[2] + 0.0);
}

/// Even one element shows.
std::string histogram_bar(std::size_t count, std::size_t most) {
  constexpr std::size_t longest = 10;
  return std::string((count * longest + most - 1) / most, '#');
}

}  // namespace

std::string describe_gates(const Gates& gates) {
  return list_gates(gates, [](std::string_view words, double least) {
    return fmt::format("{} {}", words, least);
  });
}

std::string describe_gates_met(const Gates& gates) {
  return list_gates(gates, [](std::string_view words, double least) {
    return fmt::format("{} {} of at least {}", words.starts_with('i') ? "an" : "a", words, least);
  });
}

std::string gate_flags(const Gates& gates, std::string_view joint) {
  std::string flags;
  for (std::size_t m = 0; m < gates.size(); ++m) {
    if (gates[m]) flags.append(flags.empty() ? "" : joint).append(measure_names[m].flag);
  }
  return flags;
}

std::string measure_text(const Interval& bracket) {
  if (bracket.upper - bracket.lower > 0.01 * std::abs(bracket.upper)) return bracket_text(bracket);
  const bool tiny = bracket.upper != 0 && std::abs(bracket.upper) < 0.01;
  return tiny ? fmt::format("{:.2g}", bracket.upper) : fmt::format("{:.3f}", bracket.upper + 0.0);
}

std::string describe_shape(const std::optional<Quality>& quality) {
  if (!quality) return {};
  return fmt::format("scaled Jacobian {}, isotropy {}, ", measure_text(quality->scaled_jacobian),
                     measure_text(quality->isotropy));
}

std::string describe_size(const QualitySummary& quality, int dimension) {
  return fmt::format("extent {} to {}, {} {:.6g}", coordinates_text(quality.extent.low),
                     coordinates_text(quality.extent.high), dimension == 3 ? "volume" : "area",
                     quality.volume.hi);
}

std::vector<Table> quality_tables(const QualitySummary& quality, IdScopes scopes) {
  Table worst{{{"measure"}, {"least", true}, {"element", true}, {"around (x, y, z)"}}};
  Table histogram{{{"elements with"}}};
  const std::size_t bins = quality.measures[0].histogram.size();
  for (std::size_t bin = 0; bin < bins; ++bin) {
    const double from = static_cast<double>(bin) / 10;
    histogram.rows.push_back(
        {bin == 0 ? "below 0.1" : fmt::format("{:.1f} to {:.1f}", from, from + 0.1)});
  }
  for (std::size_t m = 0; m < measure_names.size(); ++m) {
    const Distribution& of = quality.measures[m];
    const std::string words(measure_names[m].words);
    worst.rows.push_back(
        {words, measure_text(of.least), label(of.worst, scopes), coordinates_text(of.place)});
    histogram.headings.insert(histogram.headings.end(), {{words, true}, {""}});
    for (std::size_t bin = 0; bin < bins; ++bin) {
      histogram.rows[bin].push_back(std::to_string(of.histogram[bin]));
      histogram.rows[bin].push_back(
          histogram_bar(of.histogram[bin], std::ranges::max(of.histogram)));
    }
  }
  return {worst, histogram};
}

}  // namespace meshcheck::report
