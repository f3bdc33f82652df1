# A project of its own, because libFuzzer needs clang and needs only part of the core. See `run`.
cmake_minimum_required(VERSION 3.21)
project(IsolithFuzz LANGUAGES C)

set(core "${CMAKE_CURRENT_SOURCE_DIR}/../../core")
set(sanitizers address,undefined,float-cast-overflow)
include_directories("${core}" "${core}/include" ../core)
add_compile_definitions(ISOLITH_VERSION="")
add_compile_options(-O1 -gline-tables-only -fopenmp -ffp-contract=off
  -fsanitize=fuzzer-no-link,${sanitizers} -fno-sanitize-recover=all)
add_link_options(-fopenmp -fsanitize=fuzzer,${sanitizers})

file(GLOB sources CONFIGURE_DEPENDS "${core}/base/*.c" "${core}/io/*.c" "${core}/field/*.c" "${core}/tree/*.c")
add_library(fuzzed_core STATIC ${sources})

file(GLOB targets CONFIGURE_DEPENDS fuzz_*.c)
foreach(source IN LISTS targets)
  get_filename_component(name "${source}" NAME_WE)
  add_executable(${name} "${source}")
  target_link_libraries(${name} PRIVATE fuzzed_core m)
endforeach()
