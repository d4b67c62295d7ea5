// Reading one share of a file's elements.
#include <algorithm>
#include <atomic>

#include "formats/gmsh/gmsh.hpp"
#include "formats/gmsh/read/first_pass.hpp"
#include "formats/gmsh/read/table_scanner.hpp"
#include "formats/row_picker.hpp"
#include "lib/support/parallel.hpp"

namespace meshcheck::msh {
namespace {

bool is_read_in_place(const Source& source) {
  return source.variant.native() && source.variant.tag_bytes() == 8;
}

Runs runs_of(const NodeTags& tags) {
  Runs runs;
  for (std::size_t i = 0; i < tags.size(); ++i) runs.add({tags.tag(i), tags.tag(i)});
  return runs;
}

std::size_t point_offset(const NodeRun& run, std::size_t row) {
  return run.points_at + row * 8 * (3 + run.trailing.reals);
}

/// Calls visit(tag, the offset of its coordinates) for every node, and keeps none in memory.
template <class Visit>
void scan_nodes(const Source& source, const Visit& visit) {
  for (const NodeRun& run : source.nodes) {
    const char* tags = source.input.bytes().data() + run.tags_at;
    for (std::size_t row = 0; row < run.rows; ++row)
      visit(io::load<std::uint64_t>(tags + 8 * row), point_offset(run, row));
    source.input.release(run.tags_at, run.tags_at + 8 * run.rows);
  }
}

MeshShare cut_whole(MeshFile file, Portion portion) {
  for (std::vector<Block>* blocks : {&file.mesh.blocks, &file.mesh.boundary}) {
    const std::size_t total = element_count(*blocks);
    keep_elements(*blocks, portion.first(total), portion.size(total));
  }
  if (!portion.has_boundary()) file.mesh.periodic.clear();
  Runs tags = runs_of(dynamic_cast<const Source&>(*file.origin).tags);
  file.origin = nullptr;
  return {std::move(file), std::move(tags)};
}

/// Cuts the runs whose dimension is in [low, high] down to a portion of them.
void cut_runs(Source& source, int low, int high, Portion portion) {
  std::vector<ElementRun*> chosen;
  std::size_t total = 0;
  for (auto& [type, runs] : source.elements) {
    if (dimension(type.shape) < low || dimension(type.shape) > high) continue;
    for (ElementRun& run : runs) {
      chosen.push_back(&run);
      total += run.rows;
    }
  }
  RowPicker picker(portion.first(total), portion.end(total));
  for (ElementRun* run : chosen) {
    const RowPicker::Rows rows = picker.next(run->rows);
    run->offset += rows.first * source.variant.bytes(run->row());
    run->rows = rows.count;
  }
  for (auto& [type, runs] : source.elements) {
    std::erase_if(runs, [](const ElementRun& run) { return run.rows == 0; });
  }
}

/// Those of the periodic pairs that the file has nodes for.
Column<std::uint64_t> paired_tags(const Source& source) {
  std::vector<std::uint64_t> cited;
  for (const PeriodicLink& link : source.periodic) {
    for (const auto& pair : link.nodes) cited.insert(cited.end(), pair.begin(), pair.end());
  }
  if (cited.empty()) return {};
  const NodeTags paired(std::array{Column<std::uint64_t>(std::move(cited))});
  std::vector<std::uint64_t> present;
  scan_nodes(source, [&](std::uint64_t tag, std::size_t) {
    if (paired.find(tag) < paired.size()) present.push_back(tag);
  });
  return present;
}

NodeTags cited_tags(const Source& source) {
  std::vector<Column<std::uint64_t>> columns{paired_tags(source)};
  for (const auto& [type, runs] : source.elements) {
    for (const ElementRun& run : runs) {
      const char* row = source.input.bytes().data() + run.offset;
      const std::size_t stride = source.variant.bytes(run.row());
      for (std::size_t at = 8; at < stride; at += 8)
        columns.emplace_back(row + at, run.rows, stride);
    }
  }
  return NodeTags(columns);
}

/// Fetches the nodes of source.tags, and keeps no others in memory.
class NodeFetcher {
 public:
  explicit NodeFetcher(const Source& source)
      : source_(source), wanted_(source.tags), points_(wanted_.size()), found_(wanted_.size()) {}

  /// Empty if a node is missing or is defined twice.
  Column<Point> fetch() {
    for (const NodeRun& block : node_blocks()) {
      if (!fetch_by_position(block)) fetch_by_scanning(block);
    }
    const bool once_each =
        std::ranges::all_of(found_, [](const auto& times) { return times == 1; });
    return once_each ? Column<Point>(std::move(points_)) : Column<Point>();
  }

 private:
  static constexpr std::size_t grain = 1 << 14;

  [[nodiscard]] std::vector<NodeRun> node_blocks() const {
    std::vector<NodeRun> blocks;
    for (const NodeRun& run : source_.nodes) {
      if (blocks.empty() || run.tags_at != blocks.back().tags_at + 8 * blocks.back().rows) {
        blocks.push_back(run);
      } else {
        blocks.back().rows += run.rows;
      }
    }
    return blocks;
  }

  [[nodiscard]] std::uint64_t tag(const NodeRun& block, std::size_t row) const {
    return io::load<std::uint64_t>(source_.input.bytes().data() + block.tags_at + 8 * row);
  }

  void release(const NodeRun& block, std::size_t begin, std::size_t end) const {
    if (end - begin < grain) return;  // not worth a system call
    source_.input.release(block.tags_at + 8 * begin, block.tags_at + 8 * end);
    source_.input.release(point_offset(block, begin), point_offset(block, end));
  }

  void take(const NodeRun& block, std::size_t row, std::size_t index) {
    if (found_[index]++ > 0) return;
    BinaryScanner in(source_.input, point_offset(block, row), source_.variant);
    for (double& coordinate : points_[index]) coordinate = in.real("a coordinate");
  }

  /// Most blocks count their tags up. If one's ends say so, looks only where the tags should be.
  bool fetch_by_position(const NodeRun& block) {
    const std::uint64_t first = tag(block, 0);
    const std::uint64_t last = tag(block, block.rows - 1);
    if (last - first != block.rows - 1 || last + 1 <= first) return false;
    const std::size_t begin = wanted_.rank(first);
    const std::size_t end = wanted_.rank(last + 1);
    for (std::size_t i = begin; i < end; ++i) {
      if (tag(block, wanted_.tag(i) - first) != wanted_.tag(i)) return false;
    }
    const auto row_of = [&](std::size_t i) { return wanted_.tag(begin + i) - first; };
    parallel_for(end - begin, grain, [&](std::size_t from, std::size_t to) {
      for (std::size_t i = from; i < to; ++i) take(block, row_of(i), begin + i);
      release(block, row_of(from), row_of(to - 1) + 1);
    });
    return true;
  }

  void fetch_by_scanning(const NodeRun& block) {
    parallel_for(block.rows, grain, [&](std::size_t begin, std::size_t end) {
      for (std::size_t row = begin; row < end; ++row) {
        const std::size_t index = wanted_.find(tag(block, row));
        if (index < wanted_.size()) take(block, row, index);
      }
      release(block, begin, end);
    });
  }

  const Source& source_;
  const NodeTags& wanted_;
  Buffer<Point> points_;
  std::vector<std::atomic<std::uint32_t>> found_;
};

MeshShare read_portion(const io::Input& input, Portion portion) {
  Source source = first_pass(input);
  if (!is_read_in_place(source)) return cut_whole(second_pass(std::move(source)), portion);

  const int top = dimension(source.elements.rbegin()->first.shape);
  cut_runs(source, top, top, portion);
  cut_runs(source, 0, top - 1, portion);
  if (!portion.has_boundary()) source.periodic.clear();
  source.tags = cited_tags(source);
  MeshFile file = describe(source);
  Mesh& mesh = file.mesh;
  mesh.nodes = NodeFetcher(source).fetch();
  if (mesh.nodes.size() != source.tags.size()) {
    // The file is damaged or oddly ordered. The full reader can tell which, and where.
    return cut_whole(second_pass(first_pass(input)), portion);
  }
  for (Block& block : read_elements(source)) {
    (dimension(block.type.shape) == top ? mesh.blocks : mesh.boundary).push_back(std::move(block));
  }
  add_periodic_pairs(source, mesh);
  return {std::move(file), runs_of(source.tags)};
}

/// The file's nodes but for those with these tags, all of which it must have.
UnusedNodes nodes_other_than(const io::Input& input, const Runs& tags) {
  Source source = first_pass(input);
  std::size_t total = 0;
  for (const NodeRun& run : source.nodes) total += run.rows;
  if (total <= tags.size()) return {};

  UnusedNodes others{total - tags.size()};
  if (is_read_in_place(source)) {
    std::optional<std::uint64_t> least;
    scan_nodes(source, [&](std::uint64_t tag, std::size_t offset) {
      if ((least && tag >= *least) || tags.contains(tag)) return;
      least = tag;
      others.first = io::load<Point>(input.bytes().data() + offset);
    });
  } else {
    const Column<Point> nodes = read_nodes(source);
    std::size_t node = 0;
    while (tags.contains(source.tags.tag(node))) ++node;
    others.first = nodes[node];
  }
  return others;
}

}  // namespace

bool is_binary(const io::Input& start) {
  io::Cursor words(start);
  if (!words.accept("$MeshFormat")) return false;
  words.word("the version");
  return words.accept("1");
}

std::optional<MeshShare> read_range(const io::Input& input, const RangeRequest& request) {
  MeshShare share = read_portion(input, request.portion);
  share.other_nodes = [path = input.name()](const Runs& tags) {
    return nodes_other_than(io::Input::open(path), tags);
  };
  return share;
}

}  // namespace meshcheck::msh
