#include "formats/vtkhdf/run.hpp"

#include <fmt/core.h>

#include <cstring>
#include <mutex>
#include <optional>
#include <utility>

namespace meshcheck::vtkhdf {
namespace {

using containers::Hdf5File;
using containers::Scalar;
using containers::StoredArray;

/// An array's values in their own type, packed and native-endian.
vtk::Bytes native_bytes(const StoredArray& array) {
  if (array.type() == Scalar::float64) return vtk::packed_bytes(array.reals());
  if (array.type() == Scalar::int64 || array.type() == Scalar::uint64) {
    return vtk::packed_bytes(array.integers());
  }
  // A double holds every value of the narrower types.
  Buffer<char> bytes(array.size() * size_of(array.type()));
  const StoredArray flat = array.reshaped({array.size()});
  parallel_for(flat.size(), 1 << 13, [&](std::size_t begin, std::size_t end) {
    const Column<double> wide = flat.slice(begin, end - begin).reals();
    containers::with_type(array.type(), [&]<class T>(T) {
      for (std::size_t i = begin; i < end; ++i) {
        const auto value = static_cast<T>(wide[i - begin]);
        std::memcpy(&bytes[i * sizeof value], &value, sizeof value);
      }
    });
  });
  return vtk::bytes_of(bytes);
}

}  // namespace

struct Run::State {
  State(Hdf5File opened, std::string dataset) : file(std::move(opened)), path(std::move(dataset)) {}

  /// No lock is held while reading: a thread that waits in a parallel loop may take up another
  /// partition's task, and come here again.
  vtk::Bytes load() {
    if (const std::scoped_lock lock(mutex); bytes) return *bytes;
    vtk::Bytes loaded = native_bytes(file.read(path, selection));
    const std::scoped_lock lock(mutex);
    if (!bytes) bytes = std::move(loaded);
    return *bytes;
  }

  Hdf5File file;
  std::string path;
  Hdf5File::Selection selection;
  std::mutex mutex;
  std::optional<vtk::Bytes> bytes;
};

Run::Run(const Hdf5File& file, const std::string& path, std::size_t first, std::size_t tuples,
         std::size_t axes)
    : state_(std::make_shared<State>(file, path)) {
  const StoredArray::Shape shape = file.shape(path);
  const StoredArray none = file.read(path, {.rows = 0});
  type_ = none.type();
  std::size_t held = shape.size() < axes ? 0 : shape.front();
  for (std::size_t axis = 1; axis < none.shape().size(); ++axis) {
    (axis < axes ? held : components_) *= none.shape()[axis];
  }
  if (components_ == 0) none.fail("its tuples are empty");
  if (first > held || tuples > held - first || (axes > 1 && held != tuples)) {
    none.fail(fmt::format("it has {} tuples, but {} are needed after {}", held, tuples, first));
  }
  if (axes == 1) state_->selection = {.first = first, .rows = tuples};
}

vtk::Array Run::take(std::size_t tuples) {
  const std::size_t start = std::exchange(taken_, taken_ + tuples) * tuple_size();
  const auto fetch = [state = state_, start, size = tuples * tuple_size()] {
    const vtk::Bytes all = state->load();
    return vtk::Bytes{all.view.substr(start, size), all.owner};
  };
  return {.name = io::to_utf8(state_->path.substr(state_->path.rfind('/') + 1)),
          .type = type_,
          .components = components_,
          .tuples = tuples,
          .storage = {.input = state_->file.input(),
                      .encoding = vtk::Encoding::raw,
                      .dataset = state_->path,
                      .fetch = fetch}};
}

}  // namespace meshcheck::vtkhdf
