# All that meshcheck is built and tested with, from conda-forge. It needs no root.
name: meshcheck
channels: [conda-forge, nodefaults]
dependencies:
  - gxx
  - sysroot_linux-64=2.28  # the oldest glibc that the result runs on
  - cmake
  - ninja
  - pkg-config
  - cli11
  - doctest
  - eigen
  - fast_float
  - fmt
  - gmp
  - hdf5>=2
  - libdeflate
  - libhwy
  - liblzma-devel
  - lz4-c
  - nlopt
  - pugixml
  - spdlog>=1.15
  - tbb-devel
  - zlib
