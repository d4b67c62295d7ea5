#include <fmt/core.h>

#include "formats/report/escape.hpp"
#include "formats/report/terminal/terminal.hpp"
#include "formats/report/wording.hpp"
#include "formats/report/writers.hpp"

namespace meshcheck::report {
namespace {

// Times are left out, so that the report is the same on every run.
class JunitWriter : public Writer {
 public:
  explicit JunitWriter(io::Output& out) : out_(&out) {}

  void begin_mesh(const Summary& summary) override {
    begin_case(summary);
    if (summary.passed()) {
      cases_ += summary.fit.findings.empty() && !summary.worst_ratio
                    ? "/>\n"
                    : fmt::format(">\n      <system-out>{}</system-out>\n    </testcase>\n",
                                  escape::xml(terminal_summary(summary, false)));
      return;
    }
    const bool checked = summary.error.empty();
    ++(checked ? failures_ : errors_);
    const std::string message = escape::xml(describe_outcome(summary));
    cases_ += fmt::format(">\n      <{0} type=\"{1}\" message=\"{2}\">{3}</{0}>\n    </testcase>\n",
                          checked ? "failure" : "error", checked ? "failed" : "unchecked", message,
                          checked ? escape::xml(terminal_summary(summary, false)) : message);
  }

  void skip(const Summary& summary) override {
    begin_case(summary);
    ++skipped_;
    cases_ += fmt::format(">\n      <skipped message=\"{}\"/>\n    </testcase>\n",
                          escape::xml(summary.error));
  }

  void finish() override {
    out_->write(fmt::format(
        R"(<?xml version="1.0" encoding="UTF-8"?>
<testsuites name="meshcheck" {0}>
  <testsuite name="meshcheck" {0} skipped="{2}">
{1}  </testsuite>
</testsuites>
)",
        fmt::format(R"(tests="{}" failures="{}" errors="{}")", tests_, failures_, errors_), cases_,
        skipped_));
  }

 private:
  void begin_case(const Summary& summary) {
    ++tests_;
    cases_ += fmt::format(R"(    <testcase classname="meshcheck" name="{}" file="{}")",
                          escape::xml(title(summary)), escape::xml(summary.file));
  }

  io::Output* out_;
  std::string cases_;
  std::size_t tests_ = 0;
  std::size_t failures_ = 0;
  std::size_t errors_ = 0;
  std::size_t skipped_ = 0;
};

}  // namespace

std::unique_ptr<Writer> junit_writer(io::Output& out) { return std::make_unique<JunitWriter>(out); }

}  // namespace meshcheck::report
