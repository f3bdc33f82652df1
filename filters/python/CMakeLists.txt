set(ISOLITH_PYTHON_DIR "lib/python3/dist-packages" CACHE STRING "Where the Python package goes, below the prefix")

file(RELATIVE_PATH to_filters "/${ISOLITH_PYTHON_DIR}/isolith" "/${isolith_filters_dir}")
set(CMAKE_INSTALL_RPATH "$ORIGIN/${to_filters}")
# Generated glue: nothing in it is worth the time that optimising takes.
add_compile_options(-O0)
vtk_module_wrap_python(
  MODULES Isolith::Filters
  PYTHON_PACKAGE isolith
  MODULE_DESTINATION "${ISOLITH_PYTHON_DIR}"
  CMAKE_DESTINATION "${isolith_cmake_dir}"
  INSTALL_HEADERS OFF
  BUILD_STATIC OFF)

configure_file(__init__.py "${CMAKE_BINARY_DIR}/${ISOLITH_PYTHON_DIR}/isolith/__init__.py" COPYONLY)
install(FILES __init__.py DESTINATION "${ISOLITH_PYTHON_DIR}/isolith" COMPONENT python)
