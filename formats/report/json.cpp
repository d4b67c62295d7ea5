#include <fmt/core.h>

#include <cmath>

#include "formats/io/number.hpp"
#include "formats/report/advice.hpp"
#include "formats/report/escape.hpp"
#include "formats/report/writer.hpp"

// A document tree of a million failing elements would cost more than the check, so this streams.

namespace meshcheck::report {
namespace {

// JSON has no infinity.
void append_json_real(std::string& text, double value) {
  if (std::isfinite(value)) return io::append_real(text, value);
  text += "null";
}

void append_json_row(std::string& text, const Row& row) {
  text +=
      fmt::format(R"({{"element": {}, "shape": "{}", "order": {}, "group": {}, "verdict": "{}")",
                  static_cast<std::uint64_t>(row.id), name(row.shape), row.order,
                  escape::json(row.group), name(row.verdict));
  const auto values = real_columns(row);
  for (std::size_t i = 0; i < values.size(); ++i) {
    text.append(", \"").append(real_column_names[i]).append("\": ");
    append_json_real(text, values[i]);
  }
  text += ", \"ratio\": ";
  append_json_real(text, row.loose ? NAN : row.ratio);
  if (const std::string note = describe(row.finding, row.shape); !note.empty())
    text += ", \"diagnosis\": " + escape::json(note);
  text += '}';
}

std::string json_counts(const Counts& counts) {
  std::string text;
  for (const Verdict verdict : all_verdicts) {
    text += fmt::format("{}\"{}\": {}", text.empty() ? "{" : ", ", name(verdict),
                        count(counts, verdict));
  }
  return text + '}';
}

std::string json_tally(const Tally& tally) {
  return fmt::format(R"("elements": {}, "counts": {}, "failed": {})", tally.elements(),
                     json_counts(tally.counts), tally.failing);
}

// An array within a mesh's object, one item to a line.
template <class Items, class Render>
std::string json_array(const Items& items, Render render) {
  std::string text;
  for (const auto& item : items)
    text += (text.empty() ? "[\n        " : ",\n        ") + render(item);
  return text.empty() ? "[]" : text + "\n      ]";
}

class JsonWriter : public Writer {
 public:
  explicit JsonWriter(io::Output& out) : out_(&out) {
    out.write("{\n  \"schema\": 1,\n  \"meshes\": [");
  }

  void begin_mesh(const Summary& summary) override {
    out_->write(fmt::format("{}\n    {{\n      \"file\": {}", meshes_++ == 0 ? "" : ",",
                            escape::json(summary.file)));
    passed_ = passed_ && summary.passed();
    checked_ = summary.error.empty();
    failures_ = 0;
    member("passed", summary.passed() ? "true" : "false");
    if (!checked_) return member("error", escape::json(summary.error));
    describe_mesh(summary);
    member("counts", json_counts(summary.counts));
    member("failed", std::to_string(total(summary.failed)));
    describe_evidence(summary);
    member("worst", json_array(summary.worst, [](const Row& row) {
             return std::to_string(static_cast<std::uint64_t>(row.id));
           }));
    member("failures", "[");
  }

  void add_rows(std::span<const Row> rows) override {
    std::vector<const Row*> failing;
    for (const Row& row : rows) {
      if (row.failed) failing.push_back(&row);
    }
    out_->write_rows(failing.size(), 512, [&](std::size_t begin, std::size_t end, auto& text) {
      for (std::size_t i = begin; i < end; ++i) {
        text += failures_ + i == 0 ? "\n        " : ",\n        ";
        append_json_row(text, *failing[i]);
      }
    });
    failures_ += failing.size();
  }

  void end_mesh() override {
    if (checked_) out_->write(failures_ == 0 ? "]" : "\n      ]");
    out_->write("\n    }");
  }

  void finish() override { out_->write(fmt::format("\n  ],\n  \"passed\": {}\n}}\n", passed_)); }

 private:
  void member(std::string_view key, std::string_view value) {
    out_->write(fmt::format(",\n      \"{}\": {}", key, value));
  }

  void describe_mesh(const Summary& summary) {
    member("format", escape::json(summary.description));
    member("notes", json_array(summary.notes, escape::json));
    member("dimension", std::to_string(summary.dimension));
    if (summary.facing != Facing::automatic) {
      member("facing", summary.facing == Facing::plus_z ? "\"+z\"" : "\"own-normal\"");
    }
    member("elements", std::to_string(total(summary.counts)));
    member("boundary_elements", std::to_string(summary.boundary));
    member("shapes", json_array(summary.kinds(), [](const auto& kind) {
             return fmt::format(R"({{"shape": "{}", "order": {}, "elements": {}}})",
                                name(kind.first.first), kind.first.second, kind.second);
           }));
  }

  void describe_evidence(const Summary& summary) {
    member("groups", json_array(summary.evidence.groups, [&](const auto& group) {
             const auto named = summary.group_names.find(group.first);
             return fmt::format(
                 R"({{"group": {}, "name": {}, {}}})", group.first,
                 named == summary.group_names.end() ? "null" : escape::json(named->second),
                 json_tally(group.second));
           }));
    member("entities", json_array(summary.evidence.entities, [](const auto& entity) {
             return fmt::format(R"({{"entity": {}, {}}})", entity.first, json_tally(entity.second));
           }));
    member("diagnosis", json_array(advise(summary.evidence), [](const Advice& advice) {
             return fmt::format(R"({{"kind": "{}", "finding": {}, "remedy": {}}})", advice.kind,
                                escape::json(advice.finding), escape::json(advice.remedy));
           }));
  }

  io::Output* out_;
  std::size_t meshes_ = 0;
  bool passed_ = true;
  // Of the current mesh:
  bool checked_ = false;
  std::size_t failures_ = 0;
};

}  // namespace

std::unique_ptr<Writer> json_writer(io::Output& out) { return std::make_unique<JsonWriter>(out); }

}  // namespace meshcheck::report
