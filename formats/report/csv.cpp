#include <fmt/core.h>

#include <utility>

#include "formats/io/number.hpp"
#include "formats/report/escape.hpp"
#include "formats/report/model/field.hpp"
#include "formats/report/wording.hpp"
#include "formats/report/writers.hpp"

namespace meshcheck::report {
namespace {

class CsvWriter : public Writer {
 public:
  CsvWriter(io::Output& out, bool name_files, bool shapes)
      : out_(&out), name_files_(name_files), shapes_(shapes) {}

  void begin_mesh(const Summary& summary) override {
    if (!std::exchange(begun_, true)) {
      name_files_ = name_files_ || summary.step.one_of_many();
      out_->write("element,shape,order,group,verdict,min_lower,min_upper,max_lower,max_upper,");
      out_->write(name_files_ ? "u,v,w,x,y,z,file" : "u,v,w,x,y,z");
      out_->write(",boundary,label");
      for (std::size_t c = 0; shapes_ && c < shape_column_names.size(); ++c)
        out_->write(fmt::format(",{}", shape_column_names[c]));
      out_->write("\n");
    }
    scopes_ = summary.id_scopes;
    file_column_ = name_files_ ? ',' + escape::csv(title(summary)) : "";
  }

  void add_rows(std::span<const Row> rows) override {
    out_->write_rows(rows.size(), 1024, [&](std::size_t begin, std::size_t end, std::string& text) {
      std::string kind;  // the columns from shape to verdict, which neighbours mostly share
      for (std::size_t i = begin; i < end; ++i) {
        if (i == begin || !same_kind(rows[i], rows[i - 1])) kind = kind_columns(rows[i]);
        append_line(text, rows[i], kind);
      }
    });
  }

 private:
  static bool same_kind(const Row& a, const Row& b) {
    return a.shape == b.shape && a.order == b.order && a.verdict == b.verdict && a.group == b.group;
  }

  static std::string kind_columns(const Row& row) {
    return ',' + std::string(name(row.shape)) + ',' + std::to_string(row.order) + ',' +
           escape::csv(row.group) + ',' + std::string(name(row.verdict));
  }

  void append_line(std::string& text, const Row& row, std::string_view kind) const {
    std::array<char, real_column_names.size() * (1 + io::number_room)> numbers;
    char* const start = numbers.data();
    text.append(start, io::put_integer(start, static_cast<std::uint64_t>(row.id)) - start);
    text += kind;
    const auto append = [&](const auto& values) {
      char* at = start;
      for (const double value : values) {
        *at++ = ',';
        at = io::put_real(at, value);
      }
      text.append(start, at - start);
    };
    append(real_columns(row));
    text += file_column_;
    text += ',';
    if (!row.boundary.empty()) text += escape::csv(row.boundary);
    text += ',';
    if (!scopes_.empty()) text += escape::csv(label(row.id, scopes_));
    if (row.quality) append(shape_columns(*row.quality));
    text += '\n';
  }

  io::Output* out_;
  bool name_files_;
  bool shapes_;
  bool begun_ = false;
  std::string file_column_;
  std::vector<IdScope> scopes_;
};

void write_field_rows(io::Output& out, const FieldResults& results) {
  const ElementFinder finder(results.file);
  const std::vector<std::size_t> elements = finder.in_order();
  out.write_rows(elements.size(), 1024, [&](std::size_t begin, std::size_t end, std::string& text) {
    for (const std::size_t element : std::span(elements).subspan(begin, end - begin)) {
      const ElementType& type = results.field.parts[finder.place(element).block].type;
      for (const ComponentRanges& of : results.components) {
        const FieldRange& range = of.ranges[element];
        text += fmt::format("{},{},{},{},{}", finder.id(element), name(type.shape), order(type),
                            escape::csv(finder.group(element)),
                            results.limits ? name(range.containment) : "");
        for (const double value : finder.columns(range, element, element)) {
          io::append_real(text += ',', value);
        }
        text += ',' + std::to_string(of.component);
        if (!results.file.steps.empty()) text += ',' + std::to_string(results.file.step);
        if (!results.file.id_scopes.empty()) text += ',' + escape::csv(finder.label(element));
        text += '\n';
      }
    }
  });
}

}  // namespace

std::unique_ptr<Writer> csv_writer(io::Output& out, bool name_files, bool shapes) {
  return std::make_unique<CsvWriter>(out, name_files, shapes);
}

void write_csv(io::Output& out, std::span<const FieldResults> steps) {
  out.write("element,shape,order,group,verdict");
  for (const std::string_view column : field_column_names) out.write(fmt::format(",{}", column));
  out.write(steps.size() > 1 ? ",component,step" : ",component");
  out.write(steps.front().file.id_scopes.empty() ? "\n" : ",label\n");

  for (const FieldResults& step : steps) write_field_rows(out, step);
}

}  // namespace meshcheck::report
