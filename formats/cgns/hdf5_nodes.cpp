// In HDF5 a node is a group. Its array is a dataset in it, with a name that starts with a blank.
#include "formats/cgns/container.hpp"

namespace meshcheck::cgns {
namespace {

using containers::Hdf5File;

class Hdf5Nodes final : public Container {
 public:
  explicit Hdf5Nodes(Hdf5File file) : file_(std::move(file)) {}

  [[nodiscard]] const io::Input& input() const override { return file_.input(); }

  [[nodiscard]] std::vector<Entry> children(const Entry& parent) const override {
    std::vector<Entry> all;
    for (const Hdf5File::Child& child : file_.children(parent.path)) {
      if (child.name.starts_with(' ') || child.kind == Hdf5File::Kind::dataset) continue;
      const std::string path = parent.path + "/" + child.name;
      all.push_back(
          {io::to_utf8(child.name), file_.text(path, "label"), file_.text(path, "type"), path});
    }
    return all;
  }

  [[nodiscard]] StoredArray array(const Entry& entry) const override {
    return file_.read(entry.path + "/ data");
  }

  [[nodiscard]] Link link(const Entry& entry) const override {
    const std::string file = entry.path + "/ file";
    return {file_.has(file) ? file_.read(file).text() : "",
            file_.read(entry.path + "/ path").text()};
  }

  void write_copy(io::Output& out, std::span<const Change> changes) const override {
    std::vector<containers::NewValues> all;
    for (const auto& [entry, values] : changes) all.push_back({array(entry), values});
    file_.write_copy(out, all);
  }

 private:
  Hdf5File file_;
};

}  // namespace

std::shared_ptr<const Container> open_hdf5(Hdf5File file) {
  return std::make_shared<Hdf5Nodes>(std::move(file));
}

}  // namespace meshcheck::cgns
