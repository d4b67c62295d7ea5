#include "formats/containers/new_values.hpp"

#include <cmath>
#include <cstring>
#include <limits>
#include <stdexcept>

namespace meshcheck::containers {

void NewValues::encode(std::size_t index, char* at) const {
  with_type(array.type_, [&, value = values[index]]<class T>(T) {
    if constexpr (std::is_integral_v<T>) {
      constexpr auto lowest = static_cast<double>(std::numeric_limits<T>::min());
      const double end = std::ldexp(1.0, std::numeric_limits<T>::digits);
      if (!(value >= lowest && value < end) || value != std::trunc(value)) {
        array.fail("it holds integers, so it cannot take the new values");
      }
    }
    const T stored = array.swapped_ ? byte_swapped(static_cast<T>(value)) : static_cast<T>(value);
    std::memcpy(at, &stored, sizeof stored);
  });
}

void NewValues::patch(std::string& copy) const {
  if (!array.lies_in_file() || values.size() != array.size()) {
    throw std::logic_error("these values cannot be patched in");
  }
  const auto* const start = reinterpret_cast<const std::byte*>(array.input_.bytes().data());
  const std::size_t size = size_of(array.type_);
  for (std::size_t i = 0; i < values.size(); ++i) {
    encode(i, copy.data() + (array.address(i / array.width_) - start) + i % array.width_ * size);
  }
}

void write_patched(io::Output& out, const io::Input& input, std::span<const NewValues> changes) {
  std::string copy(input.bytes());
  for (const NewValues& change : changes) change.patch(copy);
  out.write(copy);
}

}  // namespace meshcheck::containers
