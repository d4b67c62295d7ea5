#include "formats/containers/hdf5.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cstring>
#include <map>
#include <stdexcept>

#include "formats/containers/hdf5_session.hpp"
#include "lib/support/parallel.hpp"

namespace meshcheck::containers {
namespace {

using hdf5::Action;
using hdf5::Source;
using hdf5::Storage;

/// Some rows of a source, as they are stored.
struct Items {
  Storage storage{};  ///< whose shape is that of these rows
  std::size_t count = 0;
  std::string_view bytes{};
  Owner owner{};
};

/// The size of an array, which fails unless the file could hold so much.
std::size_t limited_size(const io::Input& input, const Source& source,
                         std::span<const std::uint64_t> shape, std::size_t size) {
  const std::size_t limit = io::unpacked_limit(input.bytes().size());
  for (const std::uint64_t length : shape) {
    if (__builtin_mul_overflow(size, length, &size)) size = limit + 1;
  }
  if (size <= limit) return size;
  input.fail_at(hdf5::place_of(source),
                fmt::format("it would unpack to over {} bytes, the limit for this file", limit));
}

/// Whether every value lies within its item. A bridge that met a damaged file may say anything.
bool is_sound(const Storage& storage) {
  if (storage.type > Scalar::float64 || storage.lengths.size() != storage.strides.size() ||
      storage.item_size >> 31 != 0 || storage.start > storage.item_size) {
    return false;
  }
  std::uint64_t end = storage.start + size_of(storage.type);
  std::uint64_t filled = size_of(storage.type);
  for (std::size_t i = 0; i < storage.lengths.size(); ++i) {
    if (storage.lengths[i] - 1 >= storage.item_size || storage.strides[i] > storage.item_size) {
      return false;
    }
    end += (storage.lengths[i] - 1) * storage.strides[i];
    filled *= storage.lengths[i];
    if (std::max(end, filled) > storage.item_size) return false;
  }
  return end <= storage.item_size;
}

Items load_items(hdf5::Session& session, const Source& source, std::size_t first = 0,
                 std::size_t rows = StoredArray::any) {
  const io::Input& input = session.input();
  Items items{session.ask<Storage>(Action::describe, source)};
  Storage& storage = items.storage;
  if (!is_sound(storage)) input.fail_at(hdf5::place_of(source), "its type is damaged");
  const std::size_t all = limited_size(input, source, storage.shape, storage.item_size);

  const std::size_t stored = storage.shape.empty() ? 1 : storage.shape.front();
  if (rows == StoredArray::any) rows = stored - std::min(first, stored);
  if (first > stored || rows > stored - first) {
    input.fail_at(
        hdf5::place_of(source),
        fmt::format("it has {} rows, but {} are needed after row {}", stored, rows, first));
  }
  if (!storage.shape.empty()) storage.shape.front() = rows;
  const std::size_t row_size = all / std::max<std::size_t>(stored, 1);
  const std::size_t size = rows * row_size;
  items.count = size / storage.item_size;

  if (storage.offset != Storage::nowhere || size == 0) {
    const std::string_view run =
        input.bytes().substr(std::min(storage.offset, input.bytes().size()));
    if (size > 0 && run.size() < all) {
      input.fail_at(hdf5::place_of(source), "the file ends within it; is it cut short?");
    }
    items.bytes = size == 0 ? input.bytes().substr(0, 0) : run.substr(first * row_size, size);
    items.owner = input.owner();
    return items;
  }
  Buffer<char> bytes(size);
  session.ask(
      {.action = Action::fetch, .source = source, .first = first, .rows = rows, .bytes = size},
      [&](hdf5::Channel& channel) { channel.get_bytes(bytes.data(), size); });
  items.bytes = {bytes.data(), size};
  items.owner = bytes.owner();
  return items;
}

/// Where in an item each of its values starts.
std::vector<std::size_t> value_starts(const Storage& storage) {
  std::vector<std::size_t> starts{storage.start};
  for (std::size_t axis = 0; axis < storage.lengths.size(); ++axis) {
    std::vector<std::size_t> finer;
    for (const std::size_t start : starts) {
      for (std::size_t i = 0; i < storage.lengths[axis]; ++i) {
        finer.push_back(start + i * storage.strides[axis]);
      }
    }
    starts = std::move(finer);
  }
  return starts;
}

std::endian order_of(const Storage& storage) {
  return storage.big_endian != 0 ? std::endian::big : std::endian::little;
}

/// The values of some items: a view if they fill them, or else a packed copy.
StoredArray values_of(const io::Input& input, const Source& source, const Items& items) {
  const Storage& storage = items.storage;
  StoredArray::Shape shape(storage.shape.begin(), storage.shape.end());
  shape.insert(shape.end(), storage.lengths.begin(), storage.lengths.end());
  const auto array = [&](std::string_view bytes, const Owner& owner) {
    return StoredArray(input, hdf5::place_of(source), shape, storage.type, order_of(storage), bytes,
                       owner);
  };
  if (source.member.empty()) return array(items.bytes, items.owner);

  const std::vector<std::size_t> starts = value_starts(storage);
  Buffer<char> packed(items.count * starts.size() * size_of(storage.type));
  with_type(storage.type, [&](auto value) {
    parallel_for(items.count, 1 << 12, [&](std::size_t begin, std::size_t end) {
      char* out = packed.data() + begin * starts.size() * sizeof value;
      for (std::size_t item = begin; item < end; ++item) {
        for (const std::size_t start : starts) {
          std::memcpy(out, &items.bytes[item * storage.item_size + start], sizeof value);
          out += sizeof value;
        }
      }
    });
  });
  return array({packed.data(), packed.size()}, packed.owner());
}

/// Puts new values into a copy of the items that they were read from.
void overwrite(char* items, const Storage& storage, const NewValues& change) {
  const std::vector<std::size_t> starts = value_starts(storage);
  for (std::size_t i = 0; i < change.values.size(); ++i) {
    change.encode(i, items + i / starts.size() * storage.item_size + starts[i % starts.size()]);
  }
}

}  // namespace

class Hdf5File::State {
 public:
  explicit State(io::Input input) : session(std::move(input)) {}

  StoredArray read(const Source& source, std::size_t first = 0,
                   std::size_t rows = StoredArray::any) {
    StoredArray array =
        values_of(session.input(), source, load_items(session, source, first, rows));
    const std::scoped_lock lock(mutex_);
    sources_[array.name()] = source;
    return array;
  }

  Source source_of(const StoredArray& array) {
    const std::scoped_lock lock(mutex_);
    return sources_.at(array.name());
  }

  hdf5::Session session;

 private:
  std::map<std::string, Source> sources_;
  std::mutex mutex_;
};

bool is_hdf5(std::string_view bytes) {
  // A user block may come first, whose size is a power of two.
  for (std::size_t at = 0; at < bytes.size(); at = std::max<std::size_t>(512, 2 * at)) {
    if (bytes.substr(at).starts_with("\x89HDF\r\n\x1a\n")) return true;
    if (at == 1 << 14) break;  // looking further would cost every other format page faults
  }
  return false;
}

Hdf5File::Hdf5File(io::Input input) : state_(std::make_shared<State>(std::move(input))) {}

const io::Input& Hdf5File::input() const { return state_->session.input(); }

bool Hdf5File::has(const std::string& path) const {
  return state_->session.ask<std::uint8_t>(Action::has, {path}) != 0;
}

std::vector<Hdf5File::Child> Hdf5File::children(const std::string& group) const {
  return state_->session.ask<std::vector<Child>>(Action::children, {group});
}

StoredArray::Shape Hdf5File::shape(const std::string& dataset) const {
  const auto lengths = state_->session.ask<std::vector<std::uint64_t>>(Action::shape, {dataset});
  return {lengths.begin(), lengths.end()};
}

std::vector<std::string> Hdf5File::members(const std::string& dataset) const {
  return state_->session.ask<std::vector<std::string>>(Action::members, {dataset});
}

StoredArray Hdf5File::read(const std::string& dataset) const { return state_->read({dataset}); }

StoredArray Hdf5File::read(const std::string& dataset, const Selection& selection) const {
  return state_->read({.path = dataset, .member = selection.member}, selection.first,
                      selection.rows);
}

std::vector<std::string> Hdf5File::attributes(const std::string& path) const {
  return state_->session.ask<std::vector<std::string>>(Action::attributes, {path});
}

std::optional<StoredArray> Hdf5File::attribute(const std::string& path,
                                               const std::string& name) const {
  if (state_->session.ask<std::uint8_t>(Action::has, {path, name}) == 0) return std::nullopt;
  return state_->read({path, name});
}

std::string Hdf5File::text(const std::string& path, const std::string& attribute) const {
  const std::optional<StoredArray> value = this->attribute(path, attribute);
  return value && value->size() > 0 ? value->text() : "";
}

std::int64_t Hdf5File::integer(const std::string& path, const std::string& attribute) const {
  const std::optional<StoredArray> value = this->attribute(path, attribute);
  if (!value) fail(path, fmt::format("it lacks the attribute {}", attribute));
  if (value->size() != 1) value->fail(fmt::format("it has {} values, not one", value->size()));
  return value->integer(0);
}

void Hdf5File::write_copy(io::Output& out, std::span<const NewValues> changes) const {
  // What lies in one run is overwritten where it is, so no other byte changes.
  std::string copy(input().bytes());
  std::vector<const NewValues*> packed;
  for (const NewValues& change : changes) {
    if (change.array.lies_in_file()) {
      change.patch(copy);
      continue;
    }
    const Items items = load_items(state_->session, state_->source_of(change.array));
    if (change.values.size() != items.count * value_starts(items.storage).size()) {
      throw std::logic_error("new values must replace a whole array");
    }
    if (items.storage.offset == Storage::nowhere) {
      packed.push_back(&change);
    } else {
      overwrite(copy.data() + items.storage.offset, items.storage, change);
    }
  }
  if (!packed.empty()) {
    hdf5::Session editor(input(), copy);
    for (const NewValues* change : packed) {
      const Source source = state_->source_of(change->array);
      const Items items = load_items(editor, source);
      std::string bytes(items.bytes);
      overwrite(bytes.data(), items.storage, *change);
      editor.ask(
          {.action = Action::store, .source = source, .bytes = bytes.size()}, [](hdf5::Channel&) {},
          bytes);
    }
    editor.ask({.action = Action::finish}, [&](hdf5::Channel& channel) {
      copy.resize(channel.get<std::uint64_t>());
      channel.get_bytes(copy.data(), copy.size());
    });
  }
  out.write(copy);
}

void Hdf5File::fail(std::string_view path, std::string_view cause) const {
  input().fail_at(hdf5::place_of({std::string(path)}), cause);
}

}  // namespace meshcheck::containers
