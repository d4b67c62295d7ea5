#include "formats/abaqus/instances.hpp"

#include <fmt/core.h>

#include <map>
#include <set>

namespace meshcheck::abaqus {
namespace {

/// The keywords from *PART or *INSTANCE to its end.
struct Section {
  const Keyword* head = nullptr;
  std::vector<const Keyword*> keywords{};
  std::size_t bytes = 0;  // about as many as one copy of it will take
};

struct Sections {
  std::vector<Section> parts{};
  std::vector<Section> instances{};
  Section outside{};
};

Sections sections_of(const Deck& deck) {
  Sections all;
  Section* open = &all.outside;
  const auto require_closed = [&] {
    if (open == &all.outside) return;
    open->head->fail(
        fmt::format("this *{0} has no *END {0}; is the file cut short?", open->head->name));
  };
  for (const Keyword& keyword : deck.keywords) {
    if (keyword.name == "PART" || keyword.name == "INSTANCE") {
      require_closed();
      open = &(keyword.name == "PART" ? all.parts : all.instances).emplace_back(Section{&keyword});
    } else if (keyword.name == "ENDPART" || keyword.name == "ENDINSTANCE") {
      open = &all.outside;
    } else {
      open->keywords.push_back(&keyword);
      open->bytes += sizeof(Keyword) + keyword.text.size();
      for (const DataLines& lines : keyword.data) open->bytes += lines.text.size();
    }
  }
  require_closed();
  return all;
}

}  // namespace

std::vector<Instance> find_instances(const Deck& deck, std::vector<std::string>& notes) {
  Sections sections = sections_of(deck);
  std::map<std::string, const Section*> parts;
  for (const Section& part : sections.parts) {
    if (!parts.emplace(squeezed(part.head->required("NAME")), &part).second) {
      part.head->fail("another part has the same name");
    }
  }

  std::vector<Instance> instances;
  std::set<std::string> names;
  std::set<const Section*> placed;
  std::size_t bytes = 0;
  for (const auto& [head, own_keywords, own_bytes] : sections.instances) {
    if (head->has("INSTANCE") || head->has("LIBRARY")) {
      head->fail("this *INSTANCE is imported from an earlier analysis, so its mesh is not here");
    }
    const std::string_view name = head->required("NAME");
    if (!names.insert(squeezed(name)).second) head->fail("another instance has the same name");
    const auto part = parts.find(squeezed(head->required("PART")));
    if (part == parts.end()) head->fail("no part is named " + io::excerpt(head->value("PART")));
    placed.insert(part->second);
    bytes += part->second->bytes;
    if (bytes > io::unpacked_limit(deck.bytes)) {
      head->fail("the instances are too many to hold; check a deck with fewer of each part");
    }
    Instance& instance = instances.emplace_back(
        Instance{io::to_utf8(name), instance_motion(*head), part->second->keywords});
    instance.keywords.insert(instance.keywords.end(), own_keywords.begin(), own_keywords.end());
  }

  if (instances.empty() && !parts.empty()) {
    notes.emplace_back("the deck has no *INSTANCE, so each part is taken once, where it is");
    for (const Section& part : sections.parts) {
      instances.push_back({io::to_utf8(part.head->value("NAME")), {}, part.keywords});
    }
  } else if (placed.size() < parts.size()) {
    notes.push_back(fmt::format("parts that have no instance are not checked: {}",
                                parts.size() - placed.size()));
  }
  instances.push_back({.keywords = std::move(sections.outside.keywords)});
  return instances;
}

}  // namespace meshcheck::abaqus
