# Builds what needs VTK: the filters, their Python package, and the ParaView plugin.

set(BUILD_SHARED_LIBS ON)
set(CMAKE_CXX_STANDARD 17)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_INSTALL_RPATH_USE_LINK_PATH ON)

if(ISOLITH_HOST STREQUAL "ParaView")
  find_package(ParaView 5.11 QUIET)
  if(NOT ParaView_FOUND)
    message(FATAL_ERROR
      "ParaView's development files (5.11 or later) were not found. On Debian 12, tools/install-packages "
      "brings them; elsewhere set ParaView_DIR. To build without ParaView, set ISOLITH_HOST to VTK or None. "
      "${ParaView_NOT_FOUND_MESSAGE}")
  endif()
  # Beside the plugin, so that its folder can be copied as a whole.
  set(isolith_filters_dir "${CMAKE_INSTALL_LIBDIR}/${PARAVIEW_PLUGIN_SUBDIR}/Isolith")
else()
  find_package(VTK 9.1 REQUIRED COMPONENTS CommonCore)
  set(isolith_filters_dir "${CMAKE_INSTALL_LIBDIR}")
endif()

vtk_module_scan(
  MODULE_FILES "${PROJECT_SOURCE_DIR}/filters/vtk.module"
  REQUEST_MODULES Isolith::Filters
  PROVIDES_MODULES isolith_modules
  REQUIRES_MODULES isolith_vtk_modules
  HIDE_MODULES_FROM_CACHE ON
  ENABLE_TESTS OFF)
list(TRANSFORM isolith_vtk_modules REPLACE "^VTK::" "" OUTPUT_VARIABLE isolith_vtk_components)
if(ISOLITH_HOST STREQUAL "VTK")
  find_package(VTK 9.1 REQUIRED COMPONENTS ${isolith_vtk_components} OPTIONAL_COMPONENTS WrappingPythonCore)
endif()

set(CMAKE_LIBRARY_OUTPUT_DIRECTORY "${CMAKE_BINARY_DIR}/${isolith_filters_dir}")
vtk_module_build(
  MODULES Isolith::Filters
  PACKAGE Isolith
  INSTALL_EXPORT IsolithFilters
  HEADERS_DESTINATION "${CMAKE_INSTALL_INCLUDEDIR}/isolith/vtk"
  LIBRARY_DESTINATION "${isolith_filters_dir}"
  CMAKE_DESTINATION "${isolith_cmake_dir}")
unset(CMAKE_LIBRARY_OUTPUT_DIRECTORY)

if(ISOLITH_PYTHON AND TARGET VTK::WrappingPythonCore)
  add_subdirectory(filters/python)
endif()

if(ISOLITH_HOST STREQUAL "ParaView")
  if(ISOLITH_EXPLORER AND PARAVIEW_USE_QT)
    set(isolith_has_explorer ON)
  endif()
  set(CMAKE_INSTALL_RPATH "$ORIGIN")
  paraview_plugin_scan(
    PLUGIN_FILES "${PROJECT_SOURCE_DIR}/plugin/paraview.plugin"
    PROVIDES_PLUGINS isolith_plugins
    ENABLE_BY_DEFAULT ON
    HIDE_PLUGINS_FROM_CACHE ON)
  paraview_plugin_build(
    PLUGINS ${isolith_plugins}
    LIBRARY_SUBDIRECTORY "${PARAVIEW_PLUGIN_SUBDIR}"
    ADD_INSTALL_RPATHS OFF
    INSTALL_HEADERS OFF)
endif()
