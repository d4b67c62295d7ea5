# shellcheck shell=bash
# The commands of ./dev that build for other systems than this one. Each tests what it builds.

# conda_environment FOLDER PACKAGE...: makes it from conda-forge, unless it is up to date.
conda_environment() {
  local folder=$1 tool
  shift
  [[ $(cat "$folder/dev-packages" 2>/dev/null) == "$folder $*" ]] && return
  tool=$(command -v micromamba || command -v mamba || command -v conda) ||
    die "this needs micromamba, mamba or conda, to get compilers and libraries from conda-forge"
  say "making the conda environment ${folder#"$root"/}"
  rm -rf "$folder"
  "$tool" create -qy -p "$folder" --override-channels -c conda-forge "$@" >&2 </dev/null
  echo "$folder $*" >"$folder/dev-packages"
}

conda_packages() { sed -n 's/^  - \([^ ]*\).*/\1/p' "$root/app/packaging/conda.yml"; }

# Makes a temporary folder outside the checkout the working directory.
go_outside() {
  outside=$(mktemp -d)
  trap 'rm -rf "$outside"' EXIT
  cd "$outside" || exit
}

# test_installed PYTHON REQUIREMENT...: the module's tests, in a fresh environment with these.
test_installed() {
  say "testing in a fresh environment of $("$1" --version)"
  "$1" -m venv --clear "$outside/venv"
  "$outside/venv/bin/pip" install -q --disable-pip-version-check pytest "${@:2}"
  "$outside/venv/bin/python" -c 'import meshcheck'
  MESHCHECK=$outside/venv/bin/meshcheck "$outside/venv/bin/python" -m pytest -q "$root/tests/python"
}

dev_wheel() {
  local work=$root/build-wheel packages version
  # From 3.12 on, one build serves every Python.
  local versions=(3.10 3.11 3.12)
  mapfile -t packages < <(conda_packages)
  # The last oneTBB that runs on the C++ runtime of a system with glibc 2.28.
  conda_environment "$work/env" "${packages[@]}" tbb-devel=2021.7.0=h924138e_0 patchelf
  for version in "${versions[@]}"; do
    conda_environment "$work/python$version" "python=$version" pip
  done
  "$work/python3.10/bin/python" -m pip install -q --disable-pip-version-check --upgrade \
    --root-user-action ignore --target "$work/tools" -r "$root/tests/requirements/wheel.txt"

  rm -rf "$work/wheels"
  (
    export PATH=$work/env/bin:$PATH PYTHONPATH=$work/tools CXX=$work/env/bin/c++
    export CMAKE_PREFIX_PATH=$work/env CMAKE_BUILD_PARALLEL_LEVEL=${CMAKE_BUILD_PARALLEL_LEVEL:-$jobs}
    unset CXXFLAGS LDFLAGS
    for version in "${versions[@]}"; do
      say "building for Python $version; the first build takes some minutes"
      rm -f "$work/cmake/CMakeCache.txt" # which remembers the last Python
      "$work/python$version/bin/python" -m pip wheel -q --disable-pip-version-check --no-deps \
        --no-build-isolation -w "$work/wheels" -C build-dir="$work/cmake" \
        -C cmake.define.nanobind_DIR="$work/tools/nanobind/cmake" \
        -C cmake.define.MESHCHECK_STATIC_RUNTIME=ON "$root"
    done
    "$work/python3.12/bin/python" "$root/app/packaging/portable_wheel.py" \
      "$work/wheels" "$work/env" "$root/dist"
  )

  go_outside
  local wheel=("$root"/dist/meshcheck_fem-*.whl)
  test_installed "$work/python3.10/bin/python" "${wheel[0]}"
  test_installed "$work/python3.11/bin/python" "${wheel[0]}"
  test_installed "$work/python3.12/bin/python" "${wheel[0]}" gmsh meshio pyvista
  say "made ${wheel[0]}"
}

dev_pip() {
  need "${program_packages[@]}" "${module_packages[@]}" git python3-venv
  go_outside
  test_installed "$python" "git+file://$root@$(git -C "$root" rev-parse HEAD)"
}

dev_conda() {
  local work=$root/build-conda packages
  mapfile -t packages < <(conda_packages)
  conda_environment "$work/env" "${packages[@]}"
  export PATH=$work/env/bin:$PATH CMAKE_PREFIX_PATH=$work/env
  cmake -S "$root" -B "$work/cmake" --preset release -DCMAKE_COMPILE_WARNING_AS_ERROR=ON \
    -DMESHCHECK_WITH_GMSH=OFF -DMESHCHECK_BUILD_MPI=OFF --log-level WARNING
  cmake --build "$work/cmake" -j "${CMAKE_BUILD_PARALLEL_LEVEL:-$jobs}"
  ctest --test-dir "$work/cmake" --output-on-failure --no-tests=error -j "$jobs" -L unit
}

# Unpacks Debian's ARM64 libraries into a folder. The system's own packages are left alone.
arm_sysroot() {
  local folder=$1 state=$1/apt package libraries=()
  for package in "${program_packages[@]}" "${unit_test_packages[@]}"; do
    [[ $package != *-dev || $package == libhdf5-dev ]] || libraries+=("$package")
  done
  [[ $(cat "$folder/dev-packages" 2>/dev/null) == "${libraries[*]}" ]] && return
  say "unpacking Debian's ARM64 libraries"
  mkdir -p "$state/lists/partial" "$state/archives/partial"
  : >"$state/status"
  local apt=(apt-get -qq -o APT::Architecture=arm64 -o APT::Architectures=arm64
    -o Dir::State="$state" -o Dir::State::status="$state/status" -o Dir::Cache="$state")
  "${apt[@]}" update
  "${apt[@]}" install --download-only --no-install-recommends "${libraries[@]}"
  # The cross compiler has its own build of these, which must not be mixed with another.
  rm -f "$state"/archives/{libc6,libc-dev,libgcc,libstdc++,linux-libc}*
  for package in "$state"/archives/*.deb; do dpkg-deb -x "$package" "$folder"; done
  # A link to an absolute path must stay inside the folder.
  find "$folder" -type l -lname '/*' -printf '%p\0%l\0' |
    while IFS= read -rd '' link && IFS= read -rd '' target; do ln -sfn "$folder$target" "$link"; done
  echo "${libraries[*]}" >"$folder/dev-packages"
}

dev_arm() {
  local sysroot=$root/build-arm/sysroot
  need "${program_packages[@]}" g++-aarch64-linux-gnu qemu-user
  arm_sysroot "$sysroot"
  # The HDF5 bridge is a process of its own, so this machine's serves.
  configure release "${without_tests[@]}"
  compile release meshcheck-hdf5
  ln -sf "$root/build/meshcheck-hdf5" "$root/build-arm/"
  export PKG_CONFIG_SYSROOT_DIR=$sysroot
  export PKG_CONFIG_LIBDIR=$sysroot/usr/lib/aarch64-linux-gnu/pkgconfig:$sysroot/usr/share/pkgconfig
  configure arm
  compile arm
  ctest --test-dir "$root/build-arm" --output-on-failure --no-tests=error -L unit --timeout 7200 \
    -j "${CMAKE_BUILD_PARALLEL_LEVEL:-$jobs}" "$@"
}
