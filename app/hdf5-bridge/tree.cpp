#include "app/hdf5-bridge/tree.hpp"

#include <stdexcept>

namespace meshcheck::containers::hdf5 {
namespace {

/// Returns call(link access list), and throws if that would follow a link to another file.
template <class Call>
auto within_file(const Call& call) {
  const Handle access(H5Pcreate(H5P_LINK_ACCESS));
  bool leaves = false;
  const auto refuse = [](const char*, const char*, const char*, const char*, unsigned*, hid_t,
                         void* flag) -> herr_t {
    *static_cast<bool*>(flag) = true;
    return -1;
  };
  ok(H5Pset_elink_cb(access, refuse, &leaves));
  const auto result = call(access);
  if (leaves) {
    throw std::runtime_error(
        "it is a link to another file, which meshcheck does not follow; merge the files with "
        "`h5repack --merge` or `h5copy -f ext`");
  }
  return ok(result);
}

Child::Kind kind_of(hid_t group, const char* name) {
  // Opening a dataset would fail for a type that is newer than the library.
#if H5_VERSION_GE(1, 12, 0)
  H5O_info2_t info{};
  ok(H5Oget_info_by_name3(group, name, &info, H5O_INFO_BASIC, H5P_DEFAULT));
#else
  H5O_info_t info{};
  ok(H5Oget_info_by_name2(group, name, &info, H5O_INFO_BASIC, H5P_DEFAULT));
#endif
  if (info.type == H5O_TYPE_GROUP) return Child::Kind::group;
  return info.type == H5O_TYPE_DATASET ? Child::Kind::dataset : Child::Kind::other;
}

bool has_link(hid_t file, const std::string& path) {
  Handle group(H5Gopen2(file, "/", H5P_DEFAULT));
  for (std::size_t at = path.find_first_not_of('/'); at != std::string::npos;) {
    if (H5Iget_type(group) != H5I_GROUP) return false;
    const std::size_t end = path.find('/', at);
    const std::string name = path.substr(at, end - at);
    if (name != "." && ok(H5Lexists(group, name.c_str(), H5P_DEFAULT)) == 0) return false;
    at = path.find_first_not_of('/', end);
    if (at == std::string::npos) break;
    group = Handle(within_file([&](hid_t access) { return H5Oopen(group, name.c_str(), access); }));
  }
  return true;
}

}  // namespace

Handle open_object(hid_t file, const std::string& path) {
  if (!has_link(file, path)) throw std::runtime_error("the file lacks this");
  const std::string name = '/' + path;
  return Handle(within_file([&](hid_t access) { return H5Oopen(file, name.c_str(), access); }));
}

bool exists(hid_t file, const Source& source) {
  if (source.attribute.empty()) return has_link(file, source.path);
  return ok(H5Aexists(open_object(file, source.path), source.attribute.c_str())) > 0;
}

std::vector<Child> children(hid_t file, const std::string& path) {
  const Handle group = open_object(file, path);
  if (H5Iget_type(group) != H5I_GROUP) throw std::runtime_error("it should be a group");
  unsigned order = 0;
  ok(H5Pget_link_creation_order(Handle(H5Gget_create_plist(group)), &order));

  using Links = std::vector<std::pair<std::string, H5L_info_t>>;
  Links links;
  const auto collect = [](hid_t, const char* name, const H5L_info_t* info, void* list) -> herr_t {
    static_cast<Links*>(list)->emplace_back(name, *info);
    return 0;
  };
  ok(H5Literate(group, (order & H5P_CRT_ORDER_TRACKED) != 0 ? H5_INDEX_CRT_ORDER : H5_INDEX_NAME,
                H5_ITER_INC, nullptr, collect, &links));

  std::vector<Child> all;
  for (const auto& [name, info] : links) {
    Child& child = all.emplace_back(Child{name});
    if (info.type == H5L_TYPE_HARD) child.kind = kind_of(group, name.c_str());
    if (info.type != H5L_TYPE_SOFT) continue;
    std::vector<char> target(info.u.val_size + 1);
    ok(H5Lget_val(group, name.c_str(), target.data(), info.u.val_size, H5P_DEFAULT));
    child.kind = Child::Kind::link;
    child.target = target.data();
  }
  return all;
}

std::vector<std::string> attribute_names(hid_t file, const std::string& path) {
  std::vector<std::string> names;
  const auto collect = [](hid_t, const char* name, const H5A_info_t*, void* list) -> herr_t {
    static_cast<std::vector<std::string>*>(list)->emplace_back(name);
    return 0;
  };
  ok(H5Aiterate2(open_object(file, path), H5_INDEX_NAME, H5_ITER_INC, nullptr, collect, &names));
  return names;
}

}  // namespace meshcheck::containers::hdf5
