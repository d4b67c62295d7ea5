// Output files that appear whole or not at all.
#pragma once

#include <cstddef>
#include <functional>
#include <memory>
#include <string>
#include <string_view>

namespace meshcheck::io {

/// The name of the Output that "-" opens.
inline constexpr std::string_view standard_output = "standard output";

/// A buffered file under a temporary name. Without commit() it is removed, and whatever had its
/// name is untouched. "-" is standard output. A device or a pipe is written directly.
/// Failures throw FileError; for a closed pipe, the program must ignore SIGPIPE.
class Output {
 public:
  /// Opens at once, so that an unwritable path is known before any work.
  explicit Output(std::string path);
  /// Appends to `text` instead, which is whole after close().
  Output(std::string name, std::string& text);
  Output(Output&&) noexcept;
  Output& operator=(Output&&) noexcept;
  ~Output();

  [[nodiscard]] const std::string& name() const;
  void write(std::string_view bytes);
  /// Has format(begin, end, text) append the text of pieces of [0, count), on all threads, and
  /// writes the pieces in order.
  void write_rows(std::size_t count, std::size_t grain,
                  const std::function<void(std::size_t, std::size_t, std::string&)>& format);
  /// Writes out what is buffered. Close every output of a run before committing any.
  void close();
  /// Closes the file and gives it its name.
  void commit();

 private:
  struct State;
  std::unique_ptr<State> state_;
};

/// Removes every uncommitted output. Safe to call from a signal handler.
void discard_outputs() noexcept;

}  // namespace meshcheck::io
