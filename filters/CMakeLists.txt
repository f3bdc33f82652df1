# Headers named vtk*.h are public and get wrapped; all others are private.
file(GLOB public_headers CONFIGURE_DEPENDS */vtk*.h)
set(sources)
isolith_unify(sources common contour curvature io layout parallel tree wrap)
vtk_module_add_module(Isolith::Filters SOURCES ${sources} HEADERS ${public_headers})

foreach(header IN LISTS public_headers)
  get_filename_component(folder "${header}" DIRECTORY)
  vtk_module_include(Isolith::Filters PUBLIC "$<BUILD_INTERFACE:${folder}>")
endforeach()
# filters/parallel/ uses core/distributed/, which is no public API.
vtk_module_include(Isolith::Filters PRIVATE "$<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/core>")
# Filters only translate, so the build's time is worth more here than -O3.
vtk_module_compile_options(Isolith::Filters PRIVATE ${isolith_warnings} $<$<CONFIG:Release>:-O2>)
vtk_module_link(Isolith::Filters PRIVATE $<BUILD_INTERFACE:isolith_core>)

# Debian's package file for GDCM also loads another VTK, so its libraries are found one by one.
find_path(ISOLITH_GDCM_INCLUDE_DIR gdcmReader.h PATH_SUFFIXES gdcm-3.2 gdcm-3.1 gdcm-3.0 gdcm REQUIRED)
vtk_module_include(Isolith::Filters SYSTEM PRIVATE "${ISOLITH_GDCM_INCLUDE_DIR}")
foreach(part MSFF DSED Common)
  find_library(ISOLITH_GDCM_${part}_LIBRARY gdcm${part} REQUIRED)
  vtk_module_link(Isolith::Filters PRIVATE "${ISOLITH_GDCM_${part}_LIBRARY}")
endforeach()
find_package(ZLIB REQUIRED)
vtk_module_link(Isolith::Filters PRIVATE $<BUILD_INTERFACE:ZLIB::ZLIB>)
