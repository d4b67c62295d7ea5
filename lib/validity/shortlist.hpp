// The worst few elements of a mesh.
#pragma once

#include <algorithm>
#include <vector>

#include "lib/validity/severity.hpp"

namespace meshcheck {

/// The lesser is the worse.
struct Rank {
  bool passed;
  int gravity;   ///< see gravity()
  double ratio;  ///< see ranking_value()
  ElementId id;
  std::size_t index;

  friend bool operator<(const Rank& a, const Rank& b) {
    if (a.passed != b.passed) return b.passed;
    if (a.gravity != b.gravity) return a.gravity > b.gravity;
    if (a.ratio != b.ratio) return a.ratio < b.ratio;
    return a.id != b.id ? a.id < b.id : a.index < b.index;
  }
};

[[nodiscard]] inline Rank passing_rank(double ratio, ElementId id, std::size_t index) {
  return {true, gravity(Verdict::valid, false), ratio, id, index};
}

/// The report must have the element's verdict, and its list of the tangled.
[[nodiscard]] inline Rank measured_rank(const Report& report, const CertifyOptions& options,
                                        const Measurement& measured, ElementId id, bool passed) {
  const Verdict verdict = report.verdicts[measured.index];
  return {passed, gravity(verdict, std::ranges::binary_search(report.tangled, measured.index)),
          ranking_value(options, verdict, measured), id, measured.index};
}

class Shortlist {
 public:
  explicit Shortlist(std::size_t length) : length_(length) {}

  [[nodiscard]] bool admits(const Rank& rank) const {
    return entries_.size() < length_ || (length_ > 0 && rank < entries_.front().rank);
  }

  /// What an entry must be worse than, once the list is full.
  [[nodiscard]] const Rank* last() const {
    return length_ > 0 && entries_.size() == length_ ? &entries_.front().rank : nullptr;
  }

  void offer(const Rank& rank, const Measurement& measurement) {
    if (admits(rank)) insert({rank, measurement});
  }

  void merge(const Shortlist& other) {
    for (const Entry& entry : other.entries_) offer(entry.rank, entry.measurement);
  }

  /// Worst first.
  [[nodiscard]] std::vector<Measurement> sorted() const {
    std::vector<Entry> entries = entries_;
    std::sort_heap(entries.begin(), entries.end());
    std::vector<Measurement> list;
    list.reserve(entries.size());
    for (const Entry& entry : entries) list.push_back(entry.measurement);
    return list;
  }

 private:
  struct Entry {
    Rank rank;
    Measurement measurement;
    bool operator<(const Entry& other) const { return rank < other.rank; }
  };

  void insert(const Entry& entry) {
    if (entries_.size() == length_) {
      std::pop_heap(entries_.begin(), entries_.end());
      entries_.pop_back();
    }
    entries_.push_back(entry);
    std::push_heap(entries_.begin(), entries_.end());
  }

  std::size_t length_;
  std::vector<Entry> entries_;  // a heap, with the least bad on top
};

}  // namespace meshcheck
