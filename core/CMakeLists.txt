find_package(OpenMP REQUIRED COMPONENTS C)
find_library(ISOLITH_LBFGSB_LIBRARY lbfgsb REQUIRED)

file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.c)
add_library(isolith_core STATIC ${sources})
add_library(Isolith::Core ALIAS isolith_core)
set_target_properties(isolith_core PROPERTIES
  C_STANDARD 11 C_STANDARD_REQUIRED ON POSITION_INDEPENDENT_CODE ON C_VISIBILITY_PRESET hidden
  OUTPUT_NAME isolith EXPORT_NAME Core)
target_include_directories(isolith_core
  PUBLIC $<BUILD_INTERFACE:${CMAKE_CURRENT_SOURCE_DIR}/include> $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>
  PRIVATE .)
target_compile_definitions(isolith_core PRIVATE ISOLITH_VERSION="${PROJECT_VERSION}")
# Without contraction, exact predicates hold and every processor gives the same bits.
# Without errno and traps, loops with square roots and comparisons vectorise.
target_compile_options(isolith_core PRIVATE
  ${isolith_warnings} -Wstrict-prototypes -Wmissing-prototypes -Wvla
  -ffp-contract=off -fno-math-errno -fno-trapping-math)
target_link_libraries(isolith_core PRIVATE OpenMP::OpenMP_C ${ISOLITH_LBFGSB_LIBRARY} m)
