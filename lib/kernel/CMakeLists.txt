find_package(hwy REQUIRED)

meshcheck_sources(meshcheck_core kernel.cpp shapes.cpp tensor.cpp)
target_link_libraries(meshcheck_core PRIVATE hwy::hwy)
# The kernel includes itself. It keeps vectors in arrays, which SVE and RVV do not allow.
# Its fallback is the scalar target with every compiler, and not emulated vectors.
set_source_files_properties(kernel.cpp shapes.cpp TARGET_DIRECTORY meshcheck_core PROPERTIES
  SKIP_UNITY_BUILD_INCLUSION ON
  COMPILE_DEFINITIONS
  "HWY_DISABLED_TARGETS=(~(HWY_AVX3|HWY_AVX2|HWY_SSE4|HWY_NEON|HWY_SCALAR));HWY_BROKEN_EMU128=1")
# Its loops are vectors already. Peeling those of unknown length doubles the time to compile, and a
# short copy that becomes a memcpy stalls the loads after it.
set(few_passes --param=max-completely-peel-times=8 -fno-tree-vectorize -fno-tree-loop-distribute-patterns)
set_property(SOURCE kernel.cpp TARGET_DIRECTORY meshcheck_core APPEND PROPERTY COMPILE_OPTIONS
             "$<$<CXX_COMPILER_ID:GNU>:${few_passes}>")
# Highway builds NEON with +crypto, and GCC cannot inline a vector's constructor into that of an
# array without it. No such instruction is made, and the scalar target is kept.
if(CMAKE_SYSTEM_PROCESSOR MATCHES "^(aarch64|arm64)$")
  set_property(SOURCE kernel.cpp shapes.cpp TARGET_DIRECTORY meshcheck_core APPEND PROPERTY
               COMPILE_OPTIONS -march=armv8-a+crypto -DHWY_COMPILE_ALL_ATTAINABLE)
endif()
