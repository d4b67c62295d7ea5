#include <fmt/core.h>

#include <algorithm>
#include <filesystem>
#include <set>

#include "formats/abaqus/abaqus.hpp"
#include "formats/abaqus/origin.hpp"
#include "formats/io/cursor.hpp"
#include "formats/io/number.hpp"
#include "meshcheck/certify.hpp"

namespace meshcheck::abaqus {
namespace {

/// Leaves out what a number does not need: 0.5 is .5, and 1e-05 is 1e-5.
std::string compacted(std::string text) {
  if (const std::size_t e = text.find('e'); e != std::string::npos) {
    if (text[e + 2] == '0') text.erase(e + 2, 1);
    if (text[e + 1] == '+') text.erase(e + 1, 1);
  }
  if (text.starts_with("0.") || text.starts_with("-0.")) text.erase(text.find('0'), 1);
  return text;
}

/// The number in full if that is within widest_number, or else with as many digits as are.
std::string fitted(double value) {
  std::string text;
  io::append_real(text, value);
  for (int digits = 17; text.size() > widest_number; --digits) {
    text = compacted(fmt::format("{:.{}g}", value, digits));
  }
  return text;
}

/// Text to take the place of some in a file.
struct Edit {
  std::string_view old;
  std::string text;
};

std::string edited(std::string_view bytes, std::vector<Edit>& edits) {
  std::ranges::stable_sort(edits, {}, [](const Edit& edit) { return edit.old.data(); });
  std::string text;
  const char* done = bytes.data();
  for (const Edit& edit : edits) {
    text.append(done, edit.old.data()).append(edit.text);
    done = edit.old.data() + edit.old.size();
  }
  return text.append(done, bytes.data() + bytes.size());
}

class DeckWriter {
 public:
  DeckWriter(const Source& source, const Mesh& mesh, io::Output& out)
      : source_(source), mesh_(mesh), out_(out), written_(mesh.nodes.size()) {
    for (std::size_t node = 0; node < written_.size(); ++node) written_[node] = source.nodes[node];
  }

  std::vector<std::string> write() {
    const std::vector<bool> moved = moved_instances();
    std::set<std::size_t> models;
    for (const auto& [keyword, placements] : source_.placements) {
      const auto model = std::ranges::find_if(
          placements, [&](const NodePlacement& placement) { return moved[placement.instance]; });
      if (model == placements.end()) continue;
      if (placements.size() > 1) models.insert(model->instance);
      for (const DataLines& lines : keyword->data) edit_nodes(lines, *model, placements);
    }
    for (const std::size_t instance : models) {
      notes_.push_back(fmt::format("all instances of a part have its nodes, so they move as {} did",
                                   io::excerpt(source_.instances[instance].name)));
    }
    require_no_new_failure();
    out_.write(joined_files());
    return std::move(notes_);
  }

 private:
  [[nodiscard]] std::vector<bool> moved_instances() const {
    const std::vector<Instance>& instances = source_.instances;
    std::vector<bool> moved(instances.size());
    for (std::size_t node = 0, i = 0; node < written_.size(); ++node) {
      while (i + 1 < instances.size() && source_.labels.tag(node) >= instances[i + 1].offset) ++i;
      if (mesh_.nodes[node] != source_.nodes[node]) moved[i] = true;
    }
    return moved;
  }

  [[nodiscard]] std::size_t node_of(std::uint32_t label, const NodePlacement& placement) const {
    return source_.labels.find(source_.instances[placement.instance].offset + label);
  }

  /// Moves nodes as they did in `model`, which is one of their placements.
  void edit_nodes(const DataLines& lines, const NodePlacement& model,
                  std::span<const NodePlacement> placements) {
    for (std::string_view rest = lines.text; !rest.empty();) {
      const std::string_view line = take_line(rest);
      if (line.empty()) continue;
      Fields fields(*lines.file, line);
      const std::uint32_t label = fields.label("a node's number");
      const std::size_t node = node_of(label, model);
      const Point from = source_.nodes[node];
      const Point to = mesh_.nodes[node];
      if (to == from) continue;
      const Point old = Fields(fields).point();
      if (model.frame.place(old) != from) continue;  // a later line defines it again
      const Point numbers = edit_line(
          *lines.file, line, old, model.frame.is_global() ? to : model.frame.moved(old, to - from));
      for (const NodePlacement& placement : placements) {
        written_[node_of(label, placement)] = placement.frame.place(numbers);
      }
    }
  }

  /// Changes only the numbers that differ. Returns them all as they will be read.
  Point edit_line(const DeckFile& file, std::string_view line, const Point& old, Point numbers) {
    Fields fields(file, line);
    fields.text();
    std::ptrdiff_t commas = std::ranges::count(line, ',');
    for (int axis = 0; axis < 3; ++axis) {
      const std::string_view field = fields.text();
      if (numbers[axis] == old[axis]) continue;
      std::string text = fitted(numbers[axis]);
      numbers[axis] = io::Cursor(file.input, std::string_view(text)).real("a coordinate");
      for (; commas <= axis; ++commas) text.insert(0, ", ");
      edits_[&file].push_back({field, std::move(text)});
    }
    return numbers;
  }

  /// Digits have been cut and instances made alike, so this is not quite the mesh that was checked.
  void require_no_new_failure() {
    bool is_same = true;
    for (std::size_t i = 0; i < written_.size(); ++i) is_same &= written_[i] == mesh_.nodes[i];
    if (is_same) return;
    Mesh written = mesh_;
    written.nodes = Column<Point>::view(written_);
    CertifyOptions options;
    options.detail = Detail::worst;
    if (std::ranges::includes(certify(mesh_, options).failing, certify(written, options).failing)) {
      return;
    }
    throw FileError(
        out_.name(), "",
        fmt::format("elements would fail again in a deck, whose numbers have at most {} "
                    "characters and whose instances share their part's nodes; write a "
                    ".msh or .vtu file instead",
                    widest_number));
  }

  /// The main file, in which each included file that has changed stands in for its name.
  std::string joined_files() {
    std::set<std::string> taken_in;
    std::set<std::string> left;
    for (std::size_t i = source_.deck.files.size() - 1; i > 0; --i) {
      const DeckFile& file = source_.deck.files[i];
      const std::string name = std::filesystem::path(file.input.name()).filename();
      const auto edits = edits_.find(&file);
      (edits == edits_.end() ? left : taken_in).insert(name);
      if (edits == edits_.end()) continue;
      std::vector<Edit> unnamed{{file.naming, ""}};
      std::string text = edited(file.statement, unnamed);
      if (!text.empty()) text += line_end(*file.parent);
      text += edited(file.input.bytes(), edits->second);
      while (ends_line(text.back())) text.pop_back();
      edits_[file.parent].push_back({file.statement, std::move(text)});
    }
    for (const std::string& name : taken_in) {
      notes_.push_back(fmt::format("nodes of {} have moved, so its text now stands in the deck",
                                   io::excerpt(name)));
    }
    for (const std::string& name : left) {
      notes_.push_back(fmt::format("the deck still includes {}", io::excerpt(name)));
    }
    const DeckFile& main = source_.deck.files.front();
    return edited(main.input.bytes(), edits_[&main]);
  }

  static std::string_view line_end(const DeckFile& file) {
    return file.input.bytes().substr(0, 4096).find("\r\n") == std::string_view::npos ? "\n"
                                                                                     : "\r\n";
  }

  const Source& source_;
  const Mesh& mesh_;
  io::Output& out_;
  std::vector<Point> written_;  // the nodes as the output places them
  std::map<const DeckFile*, std::vector<Edit>> edits_;
  std::vector<std::string> notes_;
};

}  // namespace

FormatEntry::Names write_moved(io::Output& out, const MeshFile& file) {
  const auto* source = dynamic_cast<const Source*>(file.origin.get());
  if (source == nullptr || source->nodes.size() != file.mesh.nodes.size()) {
    throw FileError(out.name(), "", "a deck is written only from one, with the same nodes");
  }
  return DeckWriter(*source, file.mesh, out).write();
}

}  // namespace meshcheck::abaqus
