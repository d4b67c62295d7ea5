// A CGNS file as a tree of labelled nodes, whichever container holds it, and with links followed.
#pragma once

#include <cstddef>
#include <memory>
#include <string>
#include <string_view>
#include <vector>

#include "formats/cgns/container.hpp"

namespace meshcheck::cgns {

/// Cheap to copy. Every failure is a FileError with the node's path as its place.
class Node {
 public:
  /// The root.
  explicit Node(std::shared_ptr<const Container> container);

  /// Of a link, its own name. All else is its target's.
  [[nodiscard]] const std::string& name() const { return name_; }
  [[nodiscard]] const std::string& label() const { return entry_.label; }
  [[nodiscard]] const Container& container() const { return *container_; }
  [[nodiscard]] const Container::Entry& entry() const { return entry_; }

  // Children live as long as any copy of their parent.

  [[nodiscard]] const std::vector<Node>& children() const;
  [[nodiscard]] std::vector<Node> labelled(std::string_view label) const;
  /// Null if there is none.
  [[nodiscard]] const Node* find(std::string_view name) const;
  [[nodiscard]] const Node& child(std::string_view name) const;

  [[nodiscard]] StoredArray array() const;
  /// Empty if it has no array.
  [[nodiscard]] std::string text() const;
  [[nodiscard]] std::string text_of(std::string_view child, std::string_view otherwise) const;

  /// The files that have been opened so far.
  [[nodiscard]] std::vector<std::string> files() const;
  /// Links and ranges let a small file stand for any amount of data. This counts what it has been
  /// taken for, and fails at the limit for compressed files.
  void spend(std::size_t bytes) const;
  [[noreturn]] void fail(std::string_view cause) const;

 private:
  struct Files;
  struct Listing;

  /// The node that an entry of the same file is, or leads to.
  [[nodiscard]] Node resolved(Container::Entry entry, int links) const;
  [[nodiscard]] std::shared_ptr<const Container> open_linked(const std::string& name) const;

  std::shared_ptr<Files> files_;
  std::shared_ptr<const Container> container_;
  Container::Entry entry_;
  std::string name_;
  std::shared_ptr<Listing> listing_;
};

}  // namespace meshcheck::cgns
