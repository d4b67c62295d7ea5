#include "formats/nektar/entities.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <limits>
#include <string>

#include "formats/io/precision.hpp"
#include "formats/nektar/expression.hpp"
#include "formats/nektar/modes.hpp"
#include "lib/element/sides.hpp"
#include "lib/mesh/fill.hpp"

namespace meshcheck::nektar {
namespace {

constexpr std::size_t record_grain = 1 << 12;

Placement read_placement(const Record& vertices) {
  Placement placement;
  auto& [scale, move, turn] = placement;
  const std::array<std::pair<std::string_view, double*>, 7> targets{{{"XSCALE", &scale[0]},
                                                                     {"YSCALE", &scale[1]},
                                                                     {"ZSCALE", &scale[2]},
                                                                     {"XMOVE", &move[0]},
                                                                     {"YMOVE", &move[1]},
                                                                     {"ZMOVE", &move[2]},
                                                                     {"ZROT", &turn}}};
  for (const std::string_view key : vertices.attribute_names()) {
    if (key == "COMPRESSED" || key == "BITSIZE") continue;
    const auto* target = std::ranges::find(targets, key, [](const auto& t) { return t.first; });
    if (target == targets.end()) {
      vertices.fail(
          fmt::format("<VERTEX> has the attribute {}, which might move its points and "
                      "which meshcheck does not know",
                      io::excerpt(key)));
    }
    const std::string_view text = vertices.attribute(key).value_or("");
    const std::optional<double> value = constant_value(text);
    if (!value) {
      vertices.fail(fmt::format("meshcheck cannot work out {}={}; write it as a number", key,
                                io::excerpt(text)));
    }
    *target->second = *value;
  }
  return placement;
}

Shape listed_shape(const Record& record, int dim) {
  const std::optional<Shape> shape = shape_of(record.name());
  if (!shape || dimension(*shape) != dim) {
    record.fail(fmt::format("{} is no shape of {} dimensions that meshcheck knows",
                            io::excerpt(record.name()), dim));
  }
  return *shape;
}

void expect_end(io::Cursor& numbers, const Record& record) {
  if (numbers.at_end()) return;
  numbers.fail(fmt::format("<{}> has more numbers than it should: {}", record.name(),
                           io::excerpt(numbers.peek())));
}

}  // namespace

Point Placement::operator()(const Point& point) const {
  Point x{};
  for (int c = 0; c < 3; ++c) x[c] = point[c] * scale[c] + move[c];
  if (turn == 0) return x;
  return {x[0] * std::cos(turn) - x[1] * std::sin(turn),
          x[0] * std::sin(turn) + x[1] * std::cos(turn), x[2]};
}

std::optional<Shape> shape_of(std::string_view letter) {
  constexpr std::string_view letters = "VETQAHRP";  // in the order of Shape
  const auto* const at = letter.size() == 1 ? std::ranges::find(letters, letter[0]) : letters.end();
  if (at == letters.end()) return std::nullopt;
  return static_cast<Shape>(at - letters.begin());
}

Geometry::Geometry(const Record& geometry, int dimension, int space)
    : whole_(geometry), sections_(geometry.children()), dimension_(dimension), space_(space) {
  levels_[0].noun = "vertex";
  levels_[1].noun = "edge";
  levels_[2].noun = "face";
  levels_.at(dimension).noun = "element";
  read_vertices();
  read_level(1, required("EDGE"));
  if (dimension == 3) read_level(2, required("FACE"));
  read_level(dimension, required("ELEMENT"));

  // Vertex k of a face is where its edges k - 1 and k meet.
  face_vertices_ = make_column<std::array<std::uint32_t, 4>>(level(2).size(), [&](std::size_t i) {
    const Entity& face = level(2)[i];
    const std::size_t count = corners(face.shape).size();
    const auto ends = [&](std::size_t k) { return level(1)[face.members[k % count]].members; };
    std::array<std::uint32_t, 4> found{};
    found[0] = ends(0)[ends(0)[0] == ends(1)[0] || ends(0)[0] == ends(1)[1] ? 1 : 0];
    for (std::size_t k = 0; k < count; ++k) {
      const std::uint32_t next = ends(k)[ends(k)[0] == found[k] ? 1 : 0];
      const bool joined = ends(k)[0] == found[k] || ends(k)[1] == found[k];
      const bool repeats = std::count(found.begin(), found.begin() + k + 1, next) > 0;
      if (!joined || (k + 1 < count ? repeats : next != found[0])) {
        fail(face, "has edges that do not go round it one after another");
      }
      found[(k + 1) % count] = next;
    }
    return found;
  });
}

std::optional<Record> Geometry::section(std::string_view name) const {
  std::optional<Record> found;
  for (const Record& each : sections_) {
    if (each.name() != name) continue;
    if (found) each.fail(fmt::format("<GEOMETRY> has a second <{}>", name));
    found = each;
  }
  return found;
}

Record Geometry::required(std::string_view name) const {
  if (const std::optional<Record> found = section(name)) return *found;
  whole_.fail(fmt::format("<GEOMETRY> has no <{}>", name));
}

Point Geometry::in_space(Point point) const {
  if (space_ == 2) point[2] = 0;
  return point;
}

void Geometry::fail(const Entity& entity, std::string_view cause) const {
  const std::string_view noun = level(meshcheck::dimension(entity.shape)).noun;
  input().fail(entity.offset, fmt::format("{} {} {}", noun, entity.id, cause));
}

void Geometry::read_vertices() {
  const Record list = required("VERTEX");
  placement_ = read_placement(list);
  const bool packed = list.is_packed();
  const std::string words = packed ? list.unpacked(4) : "";
  const Buffer<Record> records = packed ? Buffer<Record>{} : list.leaves();
  Buffer<Entity> listed(packed ? words.size() / 32 : records.size());
  Buffer<Point> points(listed.size());
  parallel_for(listed.size(), record_grain, [&](std::size_t begin, std::size_t end) {
    for (std::size_t i = begin; i < end; ++i) {
      Point x{};
      if (packed) {
        listed[i] = {word_at<std::uint64_t>(words, 4 * i), list.offset(), {}, Shape::point};
        for (int c = 0; c < 3; ++c) x[c] = word_at<double>(words, 4 * i + 1 + c);
      } else {
        listed[i] = {
            records[i].natural("ID"), records[i].offset(), {}, listed_shape(records[i], 0)};
        io::Cursor numbers(input(), records[i].text());
        for (double& coordinate : x) coordinate = numbers.real("a coordinate");
        expect_end(numbers, records[i]);
      }
      points[i] = x = in_space(placement_(x));
      if (!std::isfinite(x[0] + x[1] + x[2]))
        fail(listed[i], "has a coordinate that is not finite");
    }
  });
  const Buffer<std::uint32_t> places = index(0, std::move(listed));
  points_ = make_column<Point>(places.size(), [&](std::size_t i) { return points[places[i]]; });

  std::string sample;
  for (std::size_t i = 0; i < std::min<std::size_t>(records.size(), 500); ++i) {
    sample.append(records[i].text()).append(" ");
  }
  precision_ = io::printed_precision(sample);
}

std::uint32_t Geometry::member(const Entity& entity, std::uint64_t id) const {
  const Level& below = level(meshcheck::dimension(entity.shape) - 1);
  const std::size_t found = below.ids.find(id);
  if (found >= below.size())
    fail(entity, fmt::format("lists {} {}, which is missing", below.noun, id));
  return static_cast<std::uint32_t>(found);
}

void Geometry::read_level(int dimension, const Record& section) {
  // A packed record holds all the entities of its shape.
  struct Pack {
    Record record;
    Shape shape;
    std::string words;
    std::size_t first;
  };
  std::vector<Pack> packs;
  std::size_t count = 0;
  const auto unpack = [&](const Record& record, Shape shape) {
    const std::size_t width = 1 + faces(shape).size();
    packs.push_back({record, shape, record.unpacked(width), count});
    count += packs.back().words.size() / (8 * width);
  };
  Buffer<Record> records;
  if (dimension == 1 && section.is_packed()) {
    unpack(section, Shape::segment);
  } else if (records = section.leaves(); !records.empty() && records[0].is_packed()) {
    if (records.size() > 4) records[4].fail("a shape is listed twice");
    for (const Record& record : std::exchange(records, {})) {
      unpack(record, listed_shape(record, dimension));
    }
  }

  Buffer<Entity> listed(count + records.size());
  for (const Pack& pack : packs) {
    const std::size_t width = 1 + faces(pack.shape).size();
    parallel_for(pack.words.size() / (8 * width), record_grain,
                 [&](std::size_t begin, std::size_t end) {
                   for (std::size_t i = begin; i < end; ++i) {
                     const auto word = [&](std::size_t k) {
                       return word_at<std::uint64_t>(pack.words, i * width + k);
                     };
                     Entity& entity =
                         listed[pack.first + i] = {word(0), pack.record.offset(), {}, pack.shape};
                     for (std::size_t k = 1; k < width; ++k)
                       entity.members[k - 1] = member(entity, word(k));
                   }
                 });
  }
  parallel_for(records.size(), record_grain, [&](std::size_t begin, std::size_t end) {
    for (std::size_t i = begin; i < end; ++i) {
      const Record& record = records[i];
      Entity& entity =
          listed[i] = {record.natural("ID"), record.offset(), {}, listed_shape(record, dimension)};
      io::Cursor numbers(input(), record.text());
      for (std::size_t k = 0, width = faces(entity.shape).size(); k < width; ++k) {
        entity.members[k] = member(entity, numbers.natural("an ID"));
      }
      expect_end(numbers, record);
    }
  });
  index(dimension, std::move(listed));
}

Buffer<std::uint32_t> Geometry::index(int dimension, Buffer<Entity> listed) {
  Level& own = levels_.at(dimension);
  if (listed.size() >= std::numeric_limits<std::uint32_t>::max()) {
    whole_.fail("the mesh has more than 2^32 entities of one dimension");
  }
  static_assert(offsetof(Entity, id) == 0);
  own.ids = msh::NodeTags({{Column<std::uint64_t>(listed.data(), listed.size(), sizeof(Entity))}});
  if (own.ids.size() < listed.size()) {
    std::vector<bool> seen(own.ids.size());
    for (const Entity& entity : listed) {
      if (seen[own.ids.find(entity.id)]) fail(entity, "is defined twice");
      seen[own.ids.find(entity.id)] = true;
    }
  }
  Buffer<std::uint32_t> places(listed.size());
  parallel_for(listed.size(), 1 << 16, [&](std::size_t begin, std::size_t end) {
    for (std::size_t i = begin; i < end; ++i) {
      places[own.ids.find(listed[i].id)] = static_cast<std::uint32_t>(i);
    }
  });
  if (std::ranges::is_sorted(places)) {
    own.entities = std::move(listed);
    return places;
  }
  own.entities = Buffer<Entity>(listed.size());
  parallel_for(listed.size(), 1 << 16, [&](std::size_t begin, std::size_t end) {
    for (std::size_t i = begin; i < end; ++i) own.entities[i] = listed[places[i]];
  });
  return places;
}

std::array<std::uint32_t, 8> Geometry::vertices(const Entity& entity) const {
  std::array<std::uint32_t, 8> found{};
  if (meshcheck::dimension(entity.shape) == 2) {
    std::ranges::copy(face_vertices_[&entity - level(2).entities.data()], found.begin());
    return found;
  }
  // A vertex is told by the set of faces that hold it.
  const Cell& cell = cell_of(entity.shape);
  std::array<unsigned, 8> wanted{};
  std::array<std::uint32_t, 24> met{};
  std::array<unsigned, 24> holders{};
  std::size_t count = 0;
  for (std::size_t f = 0; f < cell.faces.size(); ++f) {
    for (const int vertex : cell.faces[f]) wanted[vertex] |= 1U << f;
    const std::array<std::uint32_t, 4> own = face_vertices_[entity.members[f]];
    for (std::size_t k = 0, size = corners(level(2)[entity.members[f]].shape).size(); k < size;
         ++k) {
      const std::size_t at = std::find(met.begin(), met.begin() + count, own[k]) - met.begin();
      if (at == count) met[count++] = own[k];
      holders[at] |= 1U << f;
    }
  }
  for (std::size_t v = 0; v < cell.corners.size(); ++v) {
    const auto* const at = std::ranges::find(holders, wanted[v]);
    if (at == holders.end() || count != cell.corners.size()) {
      fail(entity,
           fmt::format("has faces that do not make a {} in the order in which they are listed",
                       name(entity.shape)));
    }
    found[v] = met[at - holders.begin()];
  }
  return found;
}

}  // namespace meshcheck::nektar
