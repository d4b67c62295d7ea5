#include "formats/report/box_table.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <functional>
#include <numbers>

#include "formats/io/join.hpp"
#include "lib/boxes/fit.hpp"
#include "lib/boxes/generate.hpp"

namespace meshcheck::report {
namespace {

constexpr int panel_width = 260;
constexpr int panel_height = 200;
constexpr int panel_margin = 24;

/// A row per control node and two columns per function, a few functions at a time.
std::string bound_columns(const std::vector<std::string>& nodes, const Matrix<double>& lower,
                          const Matrix<double>& upper) {
  constexpr int per_block = 3;
  const std::size_t first_width =
      std::max<std::size_t>(4, std::ranges::max(nodes, {}, &std::string::size).size());
  std::string text;
  for (int first = 0; first < lower.rows(); first += per_block) {
    const int end = std::min(first + per_block, lower.rows());
    text += fmt::format("\n{:{}}", "node", first_width);
    for (int i = first; i < end; ++i) {
      text +=
          fmt::format("   {:>11} {:>11}", fmt::format("lower {}", i), fmt::format("upper {}", i));
    }
    for (int j = 0; j < lower.columns(); ++j) {
      text += fmt::format("\n{:{}}", nodes[j], first_width);
      for (int i = first; i < end; ++i) {
        text += fmt::format("   {0:11.{2}f} {1:11.{2}f}", lower(i, j), upper(i, j), box_decimals);
      }
    }
    text += '\n';
  }
  return text;
}

template <class Row>
std::string rows_json(const std::vector<Row>& rows) {
  std::vector<std::string> texts;
  texts.reserve(rows.size());
  for (const Row& row : rows) texts.push_back(fmt::format("[{}]", io::joined(row, ", ")));
  return fmt::format("[{}]", io::joined(texts, ", "));
}

std::string bounds_json(const Matrix<double>& lower, const Matrix<double>& upper) {
  const auto rows = [](const Matrix<double>& matrix) {
    std::vector<std::string> lines(matrix.rows());
    for (int i = 0; i < matrix.rows(); ++i) {
      lines[i] = fmt::format("[{}]", io::joined(matrix.row(i), ", "));
    }
    return fmt::format("[\n    {}\n  ]", io::joined(lines, ",\n    "));
  };
  return fmt::format("  \"lower\": {},\n  \"upper\": {}\n", rows(lower), rows(upper));
}

/// A grid of panels, one per function, under a title.
std::string panels_svg(const std::string& title, int count,
                       const std::function<std::string(int)>& draw) {
  const int columns = std::max(4, static_cast<int>(std::ceil(std::sqrt(count))));
  const int rows = (count + columns - 1) / columns;
  std::string svg = fmt::format(
      R"(<svg xmlns="http://www.w3.org/2000/svg" width="{0}" height="{1}" viewBox="0 0 {0} {1}" )"
      R"(font-family="sans-serif" font-size="11">
<title>{2}</title>
<rect width="100%" height="100%" fill="white"/>
<text x="{3}" y="22" font-size="13">{2}</text>
)",
      columns * panel_width, rows * panel_height + 36, title, panel_margin);
  for (int i = 0; i < count; ++i) {
    svg += fmt::format(
        "<g transform=\"translate({} {})\">\n<text x=\"{}\" y=\"16\">function {}</text>\n{}</g>\n",
        i % columns * panel_width, i / columns * panel_height + 30, panel_margin, i, draw(i));
  }
  return svg + "</svg>\n";
}

/// Function i as a curve through `values` at `x`, inside its box.
std::string curve_panel(const Boxes& boxes, int i, std::span<const double> x,
                        std::span<const double> values) {
  const double bottom = std::min(0.0, std::ranges::min(boxes.lower.row(i)));
  const double top = std::ranges::max(boxes.upper.row(i));
  const auto across = [](double at) {
    return panel_margin + (at + 1) / 2 * (panel_width - 2.5 * panel_margin);
  };
  const auto down = [&](double value) {
    return panel_margin + (top - value) / (top - bottom) * (panel_height - 2 * panel_margin);
  };
  const auto point = [&](double at, double value) {
    return fmt::format("{:.1f},{:.1f} ", across(at), down(value));
  };
  const int m = boxes.lower.columns();
  std::string svg = R"(<polygon fill="#d6e6f5" stroke="#2a6fb0" points=")";
  for (int j = 0; j < m; ++j) svg += point(boxes.nodes[j], boxes.upper(i, j));
  for (int j = m - 1; j >= 0; --j) svg += point(boxes.nodes[j], boxes.lower(i, j));
  svg += "\"/>\n<path stroke=\"#2a6fb0\" stroke-width=\"0.5\" d=\"";
  for (int j = 0; j < m; ++j) {
    svg +=
        "M" + point(boxes.nodes[j], boxes.lower(i, j)) + point(boxes.nodes[j], boxes.upper(i, j));
  }
  svg += fmt::format("\"/>\n<path stroke=\"#999\" d=\"M{}{}\"/>\n", point(-1, 0), point(1, 0));
  svg += R"(<polyline fill="none" stroke="black" points=")";
  for (std::size_t s = 0; s < x.size(); ++s) svg += point(x[s], values[s]);
  svg += fmt::format("\"/>\n<text x=\"{:.1f}\" y=\"{:.1f}\">{:.3g}</text>\n", across(1) + 4,
                     down(top) + 4, top);
  svg += fmt::format("<text x=\"{:.1f}\" y=\"{:.1f}\">0</text>\n", across(1) + 4, down(0) + 4);
  for (const int end : {-1, 1}) {
    svg += fmt::format("<text x=\"{:.1f}\" y=\"{:.1f}\" text-anchor=\"middle\">{}</text>\n",
                       across(end), down(bottom) + 14, end);
  }
  return svg;
}

/// Each cell, shaded by the mean width of function i's box over it.
std::string triangle_panel(const TriangleBoxes& boxes, int i) {
  std::vector<double> widths;
  for (const auto& cell : boxes.cells) {
    double& width = widths.emplace_back();
    for (const int j : cell) width += (boxes.upper(i, j) - boxes.lower(i, j)) / 3;
  }
  const double widest = std::ranges::max(widths);
  const double step = (panel_height - 2.0 * panel_margin) / boxes.divisions;
  std::string svg = fmt::format("<text x=\"120\" y=\"50\">darkest: {:.3g} wide</text>\n", widest);
  for (std::size_t c = 0; c < widths.size(); ++c) {
    svg += fmt::format(R"(<polygon fill="#2a6fb0" fill-opacity="{:.2f}" stroke="#999" points=")",
                       widths[c] / widest);
    for (const int j : boxes.cells[c]) {
      svg += fmt::format("{:.1f},{:.1f} ", panel_margin + step * boxes.nodes[j][0],
                         panel_height - panel_margin - step * boxes.nodes[j][1]);
    }
    svg += "\"/>\n";
  }
  return svg;
}

}  // namespace

BoxTable box_table(const Boxes& boxes, const BasisFunctions& functions, const std::string& basis,
                   const std::string& node_kind) {
  const int n = functions.size();
  const double error = box_error(functions, boxes);
  const std::string title =
      fmt::format("Proved boxes on [-1,1]: {} basis, N = {}; {} nodes, M = {}; error {:.5g}", basis,
                  n, node_kind, boxes.nodes.size(), error);
  std::vector<std::string> labels;
  for (const double node : boxes.nodes) labels.push_back(fmt::format("{: }", node));
  std::vector<double> x(std::max(120, 12 * n) + 1);
  for (std::size_t s = 0; s < x.size(); ++s)
    x[s] = -std::cos(std::numbers::pi * s / (x.size() - 1));
  const Matrix<double> values = functions.values(x);
  return {
      .text = title + '\n' + bound_columns(labels, boxes.lower, boxes.upper),
      .json = fmt::format("{{\n  \"basis\": \"{}\",\n  \"node_kind\": \"{}\",\n  \"error\": {},\n"
                          "  \"nodes\": [{}],\n{}}}\n",
                          basis, node_kind, error, io::joined(boxes.nodes, ", "),
                          bounds_json(boxes.lower, boxes.upper)),
      .svg = panels_svg(title, n, [&](int i) { return curve_panel(boxes, i, x, values.row(i)); })};
}

BoxTable box_table(const TriangleBoxes& boxes, int n) {
  const std::string title = fmt::format(
      "Proved boxes on the triangle: equispaced, N = {} and M = {} per edge; error {:.3g}", n,
      boxes.divisions + 1, boxes.error);
  std::vector<std::string> labels;
  std::vector<std::array<double, 2>> nodes;
  for (const auto& [i, j, k] : boxes.nodes) {
    labels.push_back(fmt::format("({0}/{2}, {1}/{2})", i, j, boxes.divisions));
    nodes.push_back({1.0 * i / boxes.divisions, 1.0 * j / boxes.divisions});
  }
  return {.text = title + '\n' + bound_columns(labels, boxes.lower, boxes.upper),
          .json = fmt::format("{{\n  \"shape\": \"triangle\",\n  \"error\": {},\n  \"nodes\": {},\n"
                              "  \"cells\": {},\n{}}}\n",
                              boxes.error, rows_json(nodes), rows_json(boxes.cells),
                              bounds_json(boxes.lower, boxes.upper)),
          .svg = panels_svg(title, boxes.lower.rows(),
                            [&](int i) { return triangle_panel(boxes, i); })};
}

}  // namespace meshcheck::report
