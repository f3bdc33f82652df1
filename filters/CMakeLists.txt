# Headers named vtk*.h are public and get wrapped; all others are private.
file(GLOB public_headers CONFIGURE_DEPENDS */vtk*.h)
file(GLOB sources CONFIGURE_DEPENDS */*.cxx)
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
