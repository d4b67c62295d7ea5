#include <fmt/core.h>

#include <algorithm>
#include <filesystem>
#include <set>

#include "formats/abaqus/abaqus.hpp"
#include "formats/abaqus/origin.hpp"
#include "formats/io/number.hpp"

namespace meshcheck::abaqus {
namespace {

namespace fs = std::filesystem;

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
      : source_(source), mesh_(mesh), out_(out) {}

  std::vector<std::string> write() {
    const std::vector<bool> moved = moved_instances();
    std::set<std::size_t> models;
    for (const auto& [keyword, placements] : source_.placements) {
      const auto model = std::ranges::find_if(
          placements, [&](const NodePlacement& placement) { return moved[placement.instance]; });
      if (model == placements.end()) continue;
      if (placements.size() > 1) models.insert(model->instance);
      for (const DataLines& lines : keyword->data) edit_nodes(lines, *model);
    }
    for (const std::size_t instance : models) {
      notes_.insert(fmt::format("all instances of a part have its nodes, so they move as {} did",
                                io::excerpt(source_.instances[instance].name)));
    }
    out_.write(joined_files());
    return {notes_.begin(), notes_.end()};
  }

 private:
  [[nodiscard]] std::vector<bool> moved_instances() const {
    const std::vector<Instance>& instances = source_.instances;
    std::vector<bool> moved(instances.size());
    for (std::size_t node = 0, i = 0; node < mesh_.nodes.size(); ++node) {
      while (i + 1 < instances.size() && source_.labels.tag(node) >= instances[i + 1].offset) ++i;
      if (mesh_.nodes[node] != source_.nodes[node]) moved[i] = true;
    }
    return moved;
  }

  /// Moves nodes as they did in `model`, which is one of their placements.
  void edit_nodes(const DataLines& lines, const NodePlacement& model) {
    const std::uint64_t offset = source_.instances[model.instance].offset;
    for (std::string_view rest = lines.text; !rest.empty();) {
      const std::string_view line = io::trimmed(io::take_line(rest));
      if (line.empty()) continue;
      Fields fields(*lines.file, line);
      const std::size_t node = source_.labels.find(offset + fields.label("a node's number"));
      const Point from = source_.nodes[node];
      const Point to = mesh_.nodes[node];
      if (to == from) continue;
      const Point old = Fields(fields).point();
      if (model.frame.place(old) != from) continue;  // a later line defines it again
      const Point numbers = model.frame.is_global() ? to : model.frame.moved(old, to - from);

      std::ptrdiff_t commas = std::ranges::count(line, ',');
      for (int axis = 0; axis < 3; ++axis) {
        const std::string_view field = fields.text();
        if (numbers[axis] == old[axis]) continue;
        std::string text = fitted(numbers[axis]);
        for (; commas <= axis; ++commas) text.insert(0, ", ");
        edits_[lines.file].push_back({field, std::move(text)});
      }
    }
  }

  /// Makes the name of an included file lead to it from the output's folder too.
  void keep_within_reach(const DeckFile& file) {
    std::error_code error;
    const fs::path folder = fs::absolute(out_.name(), error).parent_path();
    std::string name(file.name);
    std::ranges::replace(name, '\\', '/');
    if (!fs::equivalent(folder / name, file.input.name(), error)) {
      name = fs::proximate(file.input.name(), folder, error);
      const bool is_quoted = *std::prev(file.name.data()) == '"';
      const bool needs_quotes = !is_quoted && name.find_first_of(" ,") != std::string::npos;
      edits_[file.parent].push_back({file.name, needs_quotes ? '"' + name + '"' : name});
    }
    notes_.insert("the deck still includes " + io::excerpt(name));
  }

  /// The main file, in which each included file that has changed stands in for its name.
  std::string joined_files() {
    for (std::size_t i = source_.deck.files.size() - 1; i > 0; --i) {
      const DeckFile& file = source_.deck.files[i];
      const auto edits = edits_.find(&file);
      if (edits == edits_.end()) {
        keep_within_reach(file);
        continue;
      }
      std::vector<Edit> unnamed{{file.naming, ""}};
      std::string text = edited(file.statement, unnamed);
      if (!text.empty()) text += line_end(*file.parent);
      text += edited(file.input.bytes(), edits->second);
      while (io::ends_line(text.back())) text.pop_back();
      edits_[file.parent].push_back({file.statement, std::move(text)});
      notes_.insert(fmt::format("{} would have to change, so its new text stands in the deck",
                                io::excerpt(file.name)));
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
  std::map<const DeckFile*, std::vector<Edit>> edits_;
  std::set<std::string> notes_;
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
