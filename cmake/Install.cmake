# Installs the core and the files by which others find Isolith, and describes the packages.
# VTK and ParaView install the filters and the plugin.

include(CMakePackageConfigHelpers)

install(TARGETS isolith_core EXPORT IsolithCore ARCHIVE DESTINATION "${CMAKE_INSTALL_LIBDIR}")
install(EXPORT IsolithCore NAMESPACE Isolith:: FILE IsolithCore-targets.cmake DESTINATION "${isolith_cmake_dir}")
install(DIRECTORY core/include/isolith DESTINATION "${CMAKE_INSTALL_INCLUDEDIR}")
install(FILES LICENSE README.md DESTINATION "${CMAKE_INSTALL_DATADIR}/doc/isolith")
install(DIRECTORY docs examples DESTINATION "${CMAKE_INSTALL_DATADIR}/doc/isolith" PATTERN __pycache__ EXCLUDE)

set(generated "${PROJECT_BINARY_DIR}/package")
if(NOT ISOLITH_HOST STREQUAL "None")
  math(EXPR next_vtk_minor "${VTK_MINOR_VERSION} + 1")
endif()
configure_file(cmake/IsolithConfig.cmake.in "${generated}/IsolithConfig.cmake" @ONLY)
write_basic_package_version_file("${generated}/IsolithConfigVersion.cmake" COMPATIBILITY AnyNewerVersion)
install(FILES "${generated}/IsolithConfig.cmake" "${generated}/IsolithConfigVersion.cmake"
  DESTINATION "${isolith_cmake_dir}")

# Relative to the file itself, so that an unpacked archive works wherever it lies.
file(RELATIVE_PATH libdir_to_includes "${CMAKE_INSTALL_FULL_LIBDIR}" "${CMAKE_INSTALL_FULL_INCLUDEDIR}")
get_directory_property(openmp_flags DIRECTORY core DEFINITION OpenMP_C_FLAGS)
configure_file(cmake/isolith.pc.in "${generated}/isolith.pc" @ONLY)
install(FILES "${generated}/isolith.pc" DESTINATION "${CMAKE_INSTALL_LIBDIR}/pkgconfig")

if(ISOLITH_HOST STREQUAL "ParaView")
  configure_file(cmake/AnnouncePlugin.cmake.in "${generated}/AnnouncePlugin.cmake" @ONLY)
  install(SCRIPT "${generated}/AnnouncePlugin.cmake")
endif()

if(PROJECT_IS_TOP_LEVEL)
  set(CPACK_GENERATOR TGZ DEB)
  set(CPACK_PACKAGE_NAME isolith)
  set(CPACK_PACKAGE_VENDOR "The Isolith developers")
  set(CPACK_PACKAGE_CONTACT "The Isolith developers")
  set(CPACK_PACKAGE_DIRECTORY "${PROJECT_BINARY_DIR}/packages")
  set(CPACK_PROJECT_CONFIG_FILE "${PROJECT_SOURCE_DIR}/cmake/PackageLayout.cmake")
  set(CPACK_STRIP_FILES ON)
  set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
  set(CPACK_DEBIAN_PACKAGE_SECTION science)
  set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
  if(ISOLITH_HOST STREQUAL "ParaView")
    # ParaView refuses a plugin that was built for another minor version.
    math(EXPR next_minor "${ParaView_VERSION_MINOR} + 1")
    set(CPACK_DEBIAN_PACKAGE_DEPENDS
      "gmsh, paraview (>= ${ParaView_VERSION_SIMPLE}), paraview (<< ${ParaView_VERSION_MAJOR}.${next_minor}~)")
    set(CPACK_DEBIAN_PACKAGE_RECOMMENDS python3-paraview)
    set(CPACK_DEBIAN_PACKAGE_SUGGESTS "paraview-dev, liblbfgsb-dev")
  endif()
  include(CPack)
endif()
