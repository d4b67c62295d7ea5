#include "formats/cgns/node.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <filesystem>
#include <iterator>
#include <map>
#include <optional>

namespace meshcheck::cgns {
namespace {

/// What listing a node counts for in spend(). No container stores one in less than a 16th of it.
constexpr std::size_t cost_of_node = 4096;
constexpr int longest_chain_of_links = 16;
constexpr std::size_t most_linked_files = 256;

}  // namespace

struct Node::Files {
  std::map<std::string, std::shared_ptr<const Container>> by_path;
  std::size_t size = 0;
  std::size_t spent = 0;
  /// Those on the way to a link's target. Every zone of a file may have links through one base.
  std::map<std::pair<const Container*, std::string>, std::vector<Container::Entry>> passed;

  void add(const std::shared_ptr<const Container>& container) {
    by_path[std::filesystem::path(container->input().name()).lexically_normal()] = container;
    size += container->input().bytes().size();
  }
};

struct Node::Listing {
  std::optional<std::vector<Node>> children;
};

Node::Node(std::shared_ptr<const Container> container)
    : files_(std::make_shared<Files>()),
      container_(std::move(container)),
      listing_(std::make_shared<Listing>()) {
  files_->add(container_);
}

const std::vector<Node>& Node::children() const {
  if (!listing_->children) {
    std::vector<Node> all;
    for (Container::Entry& entry : container_->children(entry_)) {
      all.push_back(resolved(std::move(entry), 0));
    }
    listing_->children = std::move(all);
  }
  return *listing_->children;
}

Node Node::resolved(Container::Entry entry, int links) const {
  spend(cost_of_node);
  Node node = *this;
  node.name_ = entry.name;
  node.entry_ = std::move(entry);
  node.listing_ = std::make_shared<Listing>();
  if (node.entry_.type != "LK") return node;
  if (links == longest_chain_of_links) node.fail("this link leads round in a circle");

  const Container::Link link = container_->link(node.entry_);
  Node target = node;
  target.entry_ = {};
  if (!link.file.empty()) target.container_ = node.open_linked(link.file);
  for (const std::filesystem::path& step : std::filesystem::path(link.path).relative_path()) {
    if (step.empty()) continue;
    const auto [known, added] =
        files_->passed.try_emplace({target.container_.get(), target.entry_.path});
    std::vector<Container::Entry>& choices = known->second;
    if (added) choices = target.container_->children(target.entry_);
    spend(choices.size() * (added ? cost_of_node : 1));
    const auto found = std::ranges::find(choices, step.string(), &Container::Entry::name);
    if (found == choices.end()) {
      node.fail(fmt::format("this is a link to {}, which is not in {}", io::excerpt(link.path),
                            target.container_->input().name()));
    }
    target = target.resolved(*found, links + 1);
  }
  target.name_ = node.name_;
  return target;
}

std::shared_ptr<const Container> Node::open_linked(const std::string& name) const {
  const io::Input& own = container_->input();
  const std::string path =
      (std::filesystem::path(own.name()).parent_path() / name).lexically_normal();
  if (const auto known = files_->by_path.find(path); known != files_->by_path.end()) {
    return known->second;
  }
  if (std::error_code absent; !std::filesystem::exists(path, absent)) {
    fail(fmt::format("this is a link into the file {}, which is missing", io::excerpt(name)));
  }
  if (files_->by_path.size() > most_linked_files) {
    fail(fmt::format("links lead into more than {} files; gather them with cgnsconvert -l",
                     most_linked_files));
  }
  const io::Input part = own.open_part(path);
  if (!is_adf(part.bytes()) && !containers::is_hdf5(part.bytes())) {
    fail(fmt::format("this is a link into {}, which is no CGNS file", io::excerpt(name)));
  }
  auto container = is_adf(part.bytes()) ? open_adf(part) : open_hdf5(containers::Hdf5File(part));
  files_->add(container);
  return container;
}

std::vector<Node> Node::labelled(std::string_view label) const {
  std::vector<Node> some;
  std::ranges::copy_if(children(), std::back_inserter(some),
                       [&](const Node& child) { return child.label() == label; });
  return some;
}

const Node* Node::find(std::string_view name) const {
  const auto found = std::ranges::find(children(), name, &Node::name);
  return found == children().end() ? nullptr : &*found;
}

const Node& Node::child(std::string_view name) const {
  const Node* found = find(name);
  if (found == nullptr) fail(fmt::format("it has no {}", name));
  return *found;
}

StoredArray Node::array() const {
  if (entry_.type == "MT") fail("it holds no data");
  StoredArray values = container_->array(entry_);
  spend(values.size() * size_of(values.type()));
  return values;
}

std::string Node::text() const { return entry_.type == "MT" ? "" : array().text(); }

std::string Node::text_of(std::string_view child, std::string_view otherwise) const {
  const Node* found = find(child);
  return found != nullptr ? found->text() : std::string(otherwise);
}

std::vector<std::string> Node::files() const {
  std::vector<std::string> paths{container_->input().name()};
  for (const auto& [path, container] : files_->by_path) {
    if (container != container_) paths.push_back(path);
  }
  return paths;
}

void Node::spend(std::size_t bytes) const {
  if (bytes > io::unpacked_limit(files_->size) - files_->spent) {
    fail("the file stands for far more data than a file of its size can hold");
  }
  files_->spent += bytes;
}

void Node::fail(std::string_view cause) const { container_->input().fail_at(entry_.path, cause); }

}  // namespace meshcheck::cgns
