file(GLOB descriptors CONFIGURE_DEPENDS "${PROJECT_SOURCE_DIR}/xml/*.xml")

set(isolith_ui_interfaces)
set(isolith_ui_sources)
set(isolith_ui_libraries)
if(isolith_has_explorer)
  include(explorer/explorer.cmake)
endif()

# Most of this target is generated glue, which is slow to optimise and gains nothing from it.
add_compile_options($<$<CONFIG:Release>:-O0>)
set(own_sources ${isolith_ui_sources})
list(FILTER own_sources INCLUDE REGEX UnifiedSource)
set_source_files_properties(AppendedDataRepair.cxx colors/ColorMaps.cxx ${own_sources}
  PROPERTIES COMPILE_OPTIONS "${isolith_warnings};$<$<CONFIG:Release>:-O1>")

paraview_add_plugin(Isolith
  VERSION "${PROJECT_VERSION}"
  REQUIRED_ON_CLIENT
  REQUIRED_ON_SERVER
  MODULES Isolith::Filters
  SERVER_MANAGER_XML ${descriptors}
  UI_INTERFACES ${isolith_ui_interfaces}
  INITIALIZERS isolith::RepairAppendedDataReading RegisterColorMaps
  EXTRA_INCLUDES AppendedDataRepair.h "${CMAKE_CURRENT_SOURCE_DIR}/colors/ColorMaps.h"
  SOURCES AppendedDataRepair.cxx colors/ColorMaps.cxx ${isolith_ui_sources})
target_link_libraries(Isolith PRIVATE ParaView::RemotingViews VTK::IOXMLParser ${isolith_ui_libraries})
# The repair leaves the host a pointer into this library.
target_link_options(Isolith PRIVATE LINKER:-z,nodelete)
