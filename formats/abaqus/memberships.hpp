// From sets that overlap to regions that do not.
#pragma once

#include <algorithm>
#include <array>
#include <cstdint>
#include <span>
#include <vector>

#include "meshcheck/mesh.hpp"

namespace meshcheck::abaqus {

/// Which groups each of some items is in. Items with the same groups are in one class.
class Memberships {
 public:
  explicit Memberships(std::size_t items) : classes_(items) {}

  /// Each group, numbered from 1, is added once.
  void add(int group, std::span<const std::uint32_t> items) {
    for (const std::uint32_t item : items) {
      const std::uint32_t old = classes_[item];
      if (tree_[old].group == group) continue;
      if (tree_[tree_[old].latest_child].group != group) {
        tree_[old].latest_child = tree_.size();
        tree_.push_back({old, group});
      }
      classes_[item] = tree_[old].latest_child;
    }
  }

  /// The region of an item, which is added to the mesh if it is new, with blank group names.
  std::uint32_t region(std::size_t item, int dimension, Mesh& mesh) {
    std::uint32_t& known = tree_[classes_[item]].regions.at(dimension - 1);
    if (known != none) return known;
    known = mesh.regions.size();
    std::vector<int>& groups = mesh.regions.emplace_back().groups;
    for (std::uint32_t at = classes_[item]; at != 0; at = tree_[at].parent) {
      groups.push_back(tree_[at].group);
      mesh.group_names.try_emplace({dimension, tree_[at].group});
    }
    std::ranges::reverse(groups);
    return known;
  }

 private:
  static constexpr std::uint32_t none = -1;

  /// Its parent's groups and one more.
  struct Class {
    std::uint32_t parent = 0;
    int group = 0;
    std::uint32_t latest_child = 0;
    std::array<std::uint32_t, 3> regions{none, none, none};  // by dimension
  };

  std::vector<std::uint32_t> classes_;
  std::vector<Class> tree_{1};
};

}  // namespace meshcheck::abaqus
