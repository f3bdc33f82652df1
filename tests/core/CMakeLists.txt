find_library(ISOLITH_CMOCKA_LIBRARY cmocka REQUIRED)
find_package(OpenMP REQUIRED COMPONENTS C)

file(GLOB support CONFIGURE_DEPENDS support/*.c)
add_library(isolith_test_support STATIC ${support})
target_include_directories(isolith_test_support PUBLIC . "${PROJECT_SOURCE_DIR}/core")
target_compile_options(isolith_test_support PUBLIC ${isolith_warnings} -O2 -ffp-contract=off)
target_link_libraries(isolith_test_support PUBLIC isolith_core ${ISOLITH_CMOCKA_LIBRARY} OpenMP::OpenMP_C m)
# Sends the allocations of the core through support/allocation.c, which can make them fail.
target_link_options(isolith_test_support PUBLIC
  LINKER:--wrap=malloc,--wrap=calloc,--wrap=realloc,--wrap=aligned_alloc,--wrap=free,--undefined=__wrap_malloc)

file(GLOB tests CONFIGURE_DEPENDS test_*.c)
foreach(source IN LISTS tests)
  get_filename_component(name "${source}" NAME_WE)
  add_executable(${name} "${source}")
  target_link_libraries(${name} PRIVATE isolith_test_support)
  add_test(NAME ${name} COMMAND ${name})
  # Tests run more threads than there are cores, where spinning wastes the time of the others.
  set_tests_properties(${name} PROPERTIES LABELS core TIMEOUT 300 ENVIRONMENT OMP_WAIT_POLICY=passive)
endforeach()
