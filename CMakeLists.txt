cmake_minimum_required(VERSION 3.21)
project(Isolith VERSION 0.1.0 LANGUAGES C
  DESCRIPTION "Contour trees, seeded isosurfaces, enclosing tetrahedra and curvature for ParaView")

set(ISOLITH_HOST ParaView CACHE STRING "Build for ParaView (all), VTK (core and filters) or None (the core)")
set_property(CACHE ISOLITH_HOST PROPERTY STRINGS ParaView VTK None)
option(ISOLITH_EXPLORER "Build the tree explorer, where ParaView has Qt" ON)
option(ISOLITH_PYTHON "Build the isolith Python package, where VTK has Python" ON)
option(ISOLITH_TESTS "Build the tests" OFF)
option(ISOLITH_STRICT "Treat compiler warnings as errors" OFF)
option(ISOLITH_SANITIZE "Build with AddressSanitizer and UBSan" OFF)

if(NOT ISOLITH_HOST MATCHES "^(ParaView|VTK|None)$")
  message(FATAL_ERROR "ISOLITH_HOST is '${ISOLITH_HOST}'. Set it to ParaView, VTK or None.")
endif()
if(PROJECT_IS_TOP_LEVEL AND NOT CMAKE_BUILD_TYPE AND NOT CMAKE_CONFIGURATION_TYPES)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "The kind of build" FORCE)
endif()

include(GNUInstallDirs)
include(cmake/Warnings.cmake)
set(isolith_cmake_dir "${CMAKE_INSTALL_LIBDIR}/cmake/Isolith")

add_subdirectory(core)
if(NOT ISOLITH_HOST STREQUAL "None")
  enable_language(CXX)
  include(cmake/Host.cmake)
endif()
include(cmake/Install.cmake)

if(ISOLITH_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()
