// Copies an XML file, but for the arrays that were revised or added. Those take the file's
// own encoding.
#include <fmt/core.h>

#include <map>

#include "formats/io/join.hpp"
#include "formats/report/escape.hpp"
#include "formats/vtk/write/writers.hpp"
#include "formats/vtk/write/xml_array_writer.hpp"
#include "formats/vtk/xml_file.hpp"

namespace meshcheck::vtk {
namespace {

using containers::set_attribute;

/// What an element of the file comes to at some time steps.
struct ArrayVersion {
  Array array{};
  Column<std::int64_t> line_ends{};
  std::vector<std::size_t> steps{};
};

/// Adds a step, to the latest version if it has the same values.
void add_version(std::vector<ArrayVersion>& versions, std::size_t step, const Array& array,
                 const Column<std::int64_t>& line_ends = {}) {
  const auto same = [&](const Array& last) {
    if (!last.revised || !array.revised) return last.revised == array.revised;
    return last.type == array.type && decode(last).view == decode(array).view;
  };
  if (versions.empty() || !same(versions.back().array)) versions.push_back({array, line_ends});
  versions.back().steps.push_back(step);
}

class XmlCopier {
 public:
  XmlCopier(io::Output& out, const Source& source, std::span<const OutputGrid> steps)
      : out_(out), source_(source), steps_(steps), file_(source.input) {}

  void copy() {
    std::size_t index = 0;
    for (const pugi::xml_node piece : file_.dataset().children("Piece")) edit_piece(piece, index++);
    std::erase_if(stored_, [](const auto& entry) {
      return std::ranges::none_of(entry.second,
                                  [](const ArrayVersion& each) { return each.array.revised; });
    });
    for_each_element(file_.root(), [&](pugi::xml_node element) {
      if (const auto found = stored_.find(file_.offset(element)); found != stored_.end()) {
        replace(element, found->second);
      }
    });
    close_gaps();
    write_edited(out_, file_.input().bytes(), std::move(edits_));
  }

 private:
  void edit_piece(pugi::xml_node element, std::size_t index) {
    std::vector<std::string> names;  // of the added cell arrays, in order
    std::map<std::string, std::vector<ArrayVersion>> added;
    for (std::size_t step = 0; step < steps_.size(); ++step) {
      const Piece& piece = steps_[step].pieces[index];
      const auto note = [&](const Array& array, const Column<std::int64_t>& line_ends = {}) {
        if (array.is_stored()) add_version(stored_[array.storage.place], step, array, line_ends);
      };
      note(piece.points);
      if (piece.types.revised) note(piece.types);
      for (const Cells& list : revised_listings(piece)) note(list.connectivity, list.ends);
      for (const Array& array : piece.point_data.arrays) note(array);
      for (const Array& array : piece.cell_data.arrays) {
        note(array);
        if (array.is_stored()) continue;
        if (!added.contains(array.name)) names.push_back(array.name);
        add_version(added[array.name], step, array);
      }
    }

    const Piece& first = steps_.front().pieces[index];
    std::string tag(file_.start_tag(element));
    if (first.points.tuples != source_.pieces[index].points.tuples) {
      refuse_unread(element, first.point_data);
      set_attribute(tag, "NumberOfPoints", std::to_string(first.points.tuples));
    }
    if (names.empty()) return extend(element, tag);

    Storage like = file_.storage();
    like.encoding = first.points.storage.encoding;
    const auto write_added = [this, names, added, like] {
      for (const std::string& name : names) {
        const std::vector<ArrayVersion>& versions = added.at(name);
        out_.write("  ");
        write_versions(xml_start_tag(versions[0].array), versions, like,
                       versions[0].steps.size() < steps_.size());
        out_.write("\n      ");
      }
    };
    const pugi::xml_node data = element.child("CellData");
    std::string data_tag(data ? file_.start_tag(data) : "<CellData>");
    for (const auto& [role, name] : first.cell_data.roles) {
      if (added.contains(name)) set_attribute(data_tag, role, report::escape::xml(name));
    }
    if (data) {
      extend(element, tag);
      return extend(data, data_tag, write_added);
    }
    extend(element, tag, [this, data_tag, write_added] {
      out_.write(fmt::format("  {}\n      ", data_tag));
      write_added();
      out_.write("</CellData>\n    ");
    });
  }

  void refuse_unread(pugi::xml_node element, const Data& data) const {
    if (data.unread.empty()) return;
    file_.fail(element, fmt::format("array {} is of a type that cannot be given to new points",
                                    io::excerpt(data.unread.front())));
  }

  /// Gives an element another start tag, and more children after its own.
  void extend(pugi::xml_node element, std::string tag,
              const std::function<void()>& write_more = {}) {
    const std::string_view whole = file_.whole(element);
    const bool reopened = write_more && tag.ends_with("/>");
    if (reopened) keep_open(tag);
    edits_.push_back({file_.start_tag(element), [this, tag] { out_.write(tag); }});
    if (!write_more) return;
    edits_.push_back({whole.substr(reopened ? whole.size() : whole.rfind("</"), 0), [=, this] {
                        write_more();
                        if (reopened) out_.write(fmt::format("</{}>", element.name()));
                      }});
  }

  void replace(pugi::xml_node element, const std::vector<ArrayVersion>& versions) {
    const Array& array = versions.front().array;
    std::string tag(file_.start_tag(element));
    if (element.attribute("NumberOfTuples"))
      set_attribute(tag, "NumberOfTuples", std::to_string(array.tuples));
    if (element.attribute("NumberOfComponents").as_ullong(1) != array.components) {
      set_attribute(tag, "NumberOfComponents", std::to_string(array.components));
    }
    Storage like = file_.storage();
    like.encoding = is_appended(element) ? Encoding::base64 : array.storage.encoding;
    edits_.push_back({file_.whole(element), [this, tag, &versions, like] {
                        write_versions(tag, versions, like, versions.size() > 1);
                      }});
  }

  void write_versions(std::string tag, const std::vector<ArrayVersion>& versions,
                      const Storage& like, bool name_steps) {
    for (const ArrayVersion& version : versions) {
      if (name_steps) set_attribute(tag, "TimeStep", io::joined(version.steps, " "));
      if (&version != &versions.front()) out_.write("\n        ");
      write_xml_array(out_, tag, version.array, like, version.line_ends,
                      appendix_ ? &*appendix_ : nullptr);
    }
  }

  [[nodiscard]] static bool is_appended(pugi::xml_node element) {
    return element.attribute("format").value() == std::string_view("appended");
  }

  /// Drops the appended bytes that no array has any more, and moves the others' offsets. Raw bytes
  /// get the new arrays after them, since meshio cannot read a file that has both raw and inline.
  void close_gaps() {
    const std::string_view bytes = file_.appended().value_or("");
    std::map<std::size_t, std::vector<pugi::xml_node>> users;  // by offset
    for_each_element(file_.root(), [&](pugi::xml_node element) {
      const std::size_t offset = element.attribute("offset").as_ullong(bytes.size());
      if (!is_appended(element) || offset >= bytes.size()) return;
      std::vector<pugi::xml_node>& own = users[offset];
      if (!stored_.contains(file_.offset(element))) own.push_back(element);
    });
    if (users.empty()) return;
    const std::size_t end = file_.appended_end(users.rbegin()->first);
    std::size_t dropped = 0;
    for (auto at = users.begin(); at != users.end();) {
      const auto& [offset, elements] = *at++;
      if (elements.empty()) {
        edits_.push_back(
            {bytes.substr(offset, (at == users.end() ? end : at->first) - offset), [] {}});
        dropped += edits_.back().old.size();
      }
      if (dropped == 0) continue;
      for (const pugi::xml_node element : elements) {
        std::string tag(file_.start_tag(element));
        set_attribute(tag, "offset", std::to_string(offset - dropped));
        extend(element, tag);
      }
    }
    if (!file_.appends_raw()) return;
    appendix_ = Appendix{end - dropped};
    edits_.push_back({bytes.substr(end, 0), [this] {
                        for (const Bytes& part : appendix_->parts) out_.write(part.view);
                      }});
  }

  io::Output& out_;
  const Source& source_;
  std::span<const OutputGrid> steps_;
  XmlFile file_;
  std::map<std::size_t, std::vector<ArrayVersion>> stored_;  // by the place of their element
  std::vector<Edit> edits_;
  std::optional<Appendix> appendix_;
};

}  // namespace

void copy_xml(io::Output& out, const Source& source, std::span<const OutputGrid> steps) {
  XmlCopier(out, source, steps).copy();
}

}  // namespace meshcheck::vtk
