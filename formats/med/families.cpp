#include "formats/med/families.hpp"

#include <mutex>
#include <set>

#include "lib/mesh/fill.hpp"

namespace meshcheck::med {
namespace {

std::set<std::int64_t> distinct(const Column<std::int64_t>& values) {
  std::set<std::int64_t> all;
  std::mutex mutex;
  parallel_for(values.size(), 1 << 15, [&](std::size_t begin, std::size_t end) {
    std::set<std::int64_t> own;
    for (std::size_t i = begin; i < end; ++i) {
      if (i == begin || values[i] != values[i - 1]) own.insert(values[i]);
    }
    const std::scoped_lock lock(mutex);
    all.merge(own);
  });
  return all;
}

}  // namespace

Families::Families(const containers::Hdf5File& file, const std::string& path,
                   GroupNumbers& numbers) {
  constexpr std::size_t name_length = 80;
  const std::string parent = path + "/ELEME";
  if (!file.has(parent)) return;
  for (const auto& child : file.children(parent)) {
    const std::string family = parent + "/" + child.name;
    if (!file.has(family + "/GRO/NOM")) continue;
    const containers::StoredArray names = file.read(family + "/GRO/NOM");
    auto& groups = groups_[file.integer(family, "NUM")];
    for (const std::string& name :
         names.reshaped({containers::StoredArray::any, name_length}).texts()) {
      groups[numbers.try_emplace(name, static_cast<int>(numbers.size()) + 1).first->second] = name;
    }
  }
}

Column<std::uint32_t> Families::add_regions(const Column<std::int64_t>& families, int dimension,
                                            Mesh& mesh) const {
  std::map<std::int64_t, std::uint32_t> regions;
  const auto ungrouped = static_cast<std::uint32_t>(mesh.regions.size());
  mesh.regions.emplace_back();
  for (const std::int64_t family : distinct(families)) {
    const auto found = groups_.find(family);
    regions[family] = found == groups_.end() ? ungrouped : mesh.regions.size();
    if (found == groups_.end()) continue;
    Region& region = mesh.regions.emplace_back();
    for (const auto& [group, name] : found->second) {
      region.groups.push_back(group);
      mesh.group_names[{dimension, group}] = name;
    }
  }
  if (regions.size() == 1) {
    return Column<std::uint32_t>::repeat(regions.begin()->second, families.size());
  }
  return make_column<std::uint32_t>(families.size(),
                                    [&](std::size_t row) { return regions.at(families[row]); });
}

}  // namespace meshcheck::med
