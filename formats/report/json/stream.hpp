// Writing a JSON document as its values come.
#pragma once

#include <fmt/core.h>

#include <string>
#include <string_view>
#include <vector>

#include "formats/io/output.hpp"

namespace meshcheck::report {

/// A document with one member or item to a line. It streams, since a tree of a million failing
/// elements would cost more than the check. Values are JSON already.
class JsonStream {
 public:
  explicit JsonStream(io::Output& out) : out_(&out) {
    open('{');
    member("schema", 1);
  }

  void member(std::string_view key, const auto& value) {
    item(fmt::format(R"("{}": {})", key, value));
  }
  void item(std::string_view value) {
    out_->write(line_start(levels_.back().items++));
    out_->write(value);
  }
  /// Has append(i, text) make each item, on all threads.
  void items(std::size_t count, const auto& append) {
    out_->write_rows(count, 512, [&](std::size_t begin, std::size_t end, std::string& text) {
      for (std::size_t i = begin; i < end; ++i)
        append(i, text += line_start(levels_.back().items + i));
    });
    levels_.back().items += count;
  }
  void array(std::string_view key, const auto& values, const auto& render) {
    begin_array(key);
    for (const auto& value : values) item(render(value));
    end();
  }
  void begin_array(std::string_view key) {
    member(key, "");
    open('[');
  }
  void begin_object() {
    item("");
    open('{');
  }
  void begin_object(std::string_view key) {
    member(key, "");
    open('{');
  }
  /// Ends the innermost array or object, or at last the document.
  void end() {
    const Level ended = levels_.back();
    levels_.pop_back();
    out_->write((ended.items > 0 ? line_start(0) : "") + ended.closer +
                (levels_.empty() ? "\n" : ""));
  }

 private:
  struct Level {
    char closer;
    std::size_t items = 0;
  };

  void open(char bracket) {
    out_->write({&bracket, 1});
    levels_.push_back({bracket == '{' ? '}' : ']'});
  }
  [[nodiscard]] std::string line_start(std::size_t earlier) const {
    return (earlier > 0 ? ",\n" : "\n") + std::string(2 * levels_.size(), ' ');
  }

  io::Output* out_;
  std::vector<Level> levels_;
};

}  // namespace meshcheck::report
