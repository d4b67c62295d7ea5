// meshcheck._core, which only the package's own Python calls. _core.pyi gives its types.
#include <nanobind/nanobind.h>
#include <nanobind/ndarray.h>
#include <nanobind/stl/map.h>
#include <nanobind/stl/optional.h>
#include <nanobind/stl/pair.h>
#include <nanobind/stl/string.h>
#include <nanobind/stl/tuple.h>
#include <nanobind/stl/vector.h>

#include <bit>
#include <chrono>
#include <future>

#include "app/python/arrays.hpp"
#include "app/python/calls.hpp"
#include "formats/formats.hpp"

namespace nb = nanobind;

namespace meshcheck::python {
namespace {

using Matrix = nb::ndarray<nb::ro, nb::ndim<2>, nb::device::cpu>;
using NamedMatrices = std::map<std::string, Matrix>;
/// The members of a CellTable.
using Cells = std::tuple<std::string, Matrix, std::string, std::optional<int>, std::string,
                         std::string, std::optional<Matrix>>;

/// A mesh that is no file of the user's. It keeps alive the arrays that it views.
struct Source {
  app::MeshSupply supply;
  std::vector<Matrix> arrays;

  Table view(const Matrix& matrix) {
    const std::size_t size = matrix.itemsize();
    const auto is = [&](nb::dlpack::dtype_code code) {
      return matrix.dtype().code == static_cast<std::uint8_t>(code);
    };
    using enum nb::dlpack::dtype_code;
    const bool known = size <= 8 && (is(Float) ? size >= 4 : is(Int) || is(UInt));
    const auto columns = static_cast<std::int64_t>(matrix.shape(1));
    const std::int64_t stride = matrix.shape(0) > 1 ? matrix.stride(0) : columns;
    if (!known ||
        (matrix.size() > 0 && (stride < columns || (columns > 1 && matrix.stride(1) != 1)))) {
      throw nb::type_error("an array must hold plain numbers, in packed rows");
    }
    // Scalar lists signed and unsigned integers in turn, by size, and then the reals.
    const int bits = std::countr_zero(size);
    const int scalar = is(Float) ? 6 + bits : 2 * bits + (is(UInt) ? 1 : 0);
    arrays.push_back(matrix);
    return {static_cast<const char*>(matrix.data()), static_cast<containers::Scalar>(scalar),
            matrix.shape(0), matrix.shape(1), stride * size};
  }

  std::map<std::string, Table> view(const NamedMatrices& matrices) {
    std::map<std::string, Table> tables;
    for (const auto& [name, matrix] : matrices) tables[name] = view(matrix);
    return tables;
  }
};

std::string string_of(const nb::bytes& bytes) { return {bytes.c_str(), bytes.size()}; }

/// File names in it need not be UTF-8.
nb::object text_of(std::string_view text) {
  return nb::bytes(text.data(), text.size()).attr("decode")("utf-8", "backslashreplace");
}

Source from_bytes(const std::string& name, const nb::bytes& bytes) {
  return {[input = io::Input::from_bytes(name, string_of(bytes))](const ReadOptions& options) {
            MeshFile file = read_mesh(input, options);
            file.description = "in memory";
            return file;
          },
          {}};
}

Source from_blocks(const std::string& name, const Matrix& points, double precision,
                   const std::vector<Cells>& blocks,
                   const std::map<std::pair<int, int>, std::string>& group_names) {
  Source source;
  BlockArrays arrays{source.view(points), precision, {}, group_names};
  for (const auto& [place, nodes, shape, order, node_order, basis, groups] : blocks) {
    arrays.cells.push_back({place, source.view(nodes), shape, order, node_order, basis});
    if (groups) arrays.cells.back().groups = source.view(*groups);
  }
  source.supply = [=](const ReadOptions& options) { return mesh_of(name, arrays, options); };
  return source;
}

Source from_grid(const std::string& name, const Matrix& points, const Matrix& connectivity,
                 const Matrix& ends, const Matrix& types, const NamedMatrices& point_data,
                 const NamedMatrices& cell_data) {
  Source source;
  const GridArrays arrays{source.view(points), source.view(connectivity), source.view(ends),
                          source.view(types),  source.view(point_data),   source.view(cell_data)};
  source.supply = [=](const ReadOptions& options) { return mesh_of(name, arrays, options); };
  return source;
}

/// Works on another thread, without the GIL, while this one lets Python handle its signals.
Outcome interruptibly(const std::vector<nb::bytes>& arguments,
                      const std::function<Outcome(const Call&)>& work) {
  std::atomic<bool> stop = false;
  Call call{{}, &stop};
  for (const nb::bytes& word : arguments) call.arguments.push_back(string_of(word));
  std::future<Outcome> outcome = std::async(std::launch::async, work, call);
  const auto finishes = [&] {
    const nb::gil_scoped_release released;
    return outcome.wait_for(std::chrono::milliseconds(20)) == std::future_status::ready;
  };
  while (!finishes()) {
    if (!stop && PyErr_CheckSignals() != 0) stop = true;
  }
  if (stop) throw nb::python_error();
  return outcome.get();
}

template <class T>
nb::object array_of(std::vector<T>& values) {
  auto kept = std::make_unique<std::vector<T>>(std::move(values));
  const nb::capsule owner(kept.get(),
                          [](void* own) noexcept { delete static_cast<std::vector<T>*>(own); });
  std::vector<T>* held = kept.release();
  return nb::cast(nb::ndarray<nb::numpy, T>(held->data(), {held->size()}, owner));
}

nb::dict dict_of(Outcome outcome) {
  nb::list messages;
  for (const auto& [level, text] : outcome.messages) {
    messages.append(nb::make_tuple(static_cast<int>(level), text_of(text)));
  }
  nb::list steps;
  for (ElementColumns& step : outcome.steps) {
    nb::list labels;
    for (const std::string& label : step.labels) labels.append(text_of(label));
    steps.append(nb::make_tuple(labels, array_of(step.ids), array_of(step.verdicts),
                                array_of(step.failed), array_of(step.ratios),
                                array_of(step.scaled_jacobians), array_of(step.isotropies)));
  }
  nb::dict result;
  result["text"] = text_of(outcome.transcript.screen);
  result["json"] = text_of(outcome.transcript.json);
  result["page"] = text_of(outcome.page);
  result["messages"] = messages;
  result["steps"] = steps;
  return result;
}

void translate(const std::exception_ptr& thrown, void* mesh_error) {
  try {
    std::rethrow_exception(thrown);
  } catch (const FileError& error) {
    PyErr_SetObject(static_cast<PyObject*>(mesh_error), text_of(error.what()).ptr());
  } catch (const app::UsageError& error) {
    PyErr_SetObject(PyExc_ValueError, text_of(error.what()).ptr());
  }
}

}  // namespace
}  // namespace meshcheck::python

NB_MODULE(_core, module) {
  using namespace meshcheck::python;
  using Words = const std::vector<nb::bytes>&;

  module.attr("version") = MESHCHECK_VERSION;
  PyObject* mesh_error = PyErr_NewExceptionWithDoc("meshcheck.MeshError",
                                                   "The mesh cannot be read, checked or written.",
                                                   PyExc_ValueError, nullptr);
  module.attr("MeshError") = nb::handle(mesh_error);
  nb::register_exception_translator(translate, mesh_error);

  nb::class_<Source>(module, "Source")
      .def_static("from_bytes", from_bytes)
      .def_static("from_blocks", from_blocks)
      .def_static("from_grid", from_grid);
  module.def("option_kinds", option_kinds);
  module.def(
      "check",
      [](Words arguments, const Source* source, bool page) {
        return dict_of(interruptibly(arguments, [&](const Call& call) {
          return check(call, source != nullptr ? source->supply : nullptr, page);
        }));
      },
      nb::arg("arguments"), nb::arg("source").none(), nb::arg("page"));
  module.def("repair", [](Words arguments) {
    return dict_of(interruptibly(arguments, meshcheck::python::repair));
  });
}
