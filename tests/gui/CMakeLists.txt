set_target_properties(isolith_gui_probe PROPERTIES EXCLUDE_FROM_ALL OFF)

# The Python that has ParaView's modules.
find_program(ISOLITH_TEST_PYTHON python3 HINTS /usr/bin REQUIRED)

file(GLOB scripts CONFIGURE_DEPENDS test_*.py)
foreach(script IN LISTS scripts)
  get_filename_component(name "${script}" NAME_WE)
  string(REPLACE "test_" "gui_" name "${name}")
  add_test(NAME ${name} COMMAND "${ISOLITH_TEST_PYTHON}" "${CMAKE_CURRENT_SOURCE_DIR}/launch.py" "${script}")
  set_tests_properties(${name} PROPERTIES LABELS gui TIMEOUT 400 SKIP_RETURN_CODE 77
    ENVIRONMENT "ISOLITH_BUILD=${PROJECT_BINARY_DIR};PYTHONPATH=${PROJECT_SOURCE_DIR}/tools/lib")
endforeach()
