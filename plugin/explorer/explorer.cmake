# The tree explorer: a dock panel in ParaView's window.
if(NOT PARAVIEW_QT_MAJOR_VERSION)
  set(PARAVIEW_QT_MAJOR_VERSION 5)
endif()
set(qt "Qt${PARAVIEW_QT_MAJOR_VERSION}")
find_package(${qt} REQUIRED COMPONENTS Widgets Svg)

paraview_plugin_add_dock_window(CLASS_NAME IsolithTreeExplorer DOCK_AREA Right
  INTERFACES dock_interfaces SOURCES dock_sources)

file(GLOB explorer_sources CONFIGURE_DEPENDS "${CMAKE_CURRENT_LIST_DIR}/*.h")
isolith_unify(explorer_sources explorer)
include_directories("${CMAKE_CURRENT_SOURCE_DIR}" "${CMAKE_CURRENT_LIST_DIR}")
list(APPEND isolith_ui_interfaces ${dock_interfaces})
list(APPEND isolith_ui_sources ${dock_sources} ${explorer_sources})
list(APPEND isolith_ui_libraries isolith_core ${qt}::Svg ParaView::pqApplicationComponents ParaView::RemotingViews)

# For the window's tests, and for tools/benchmark, which also runs in a build without tests.
add_library(isolith_gui_probe MODULE EXCLUDE_FROM_ALL "${PROJECT_SOURCE_DIR}/tests/gui/probe.cxx")
target_compile_options(isolith_gui_probe PRIVATE ${isolith_warnings} -O0)
target_link_libraries(isolith_gui_probe PRIVATE ${qt}::Widgets)
set_target_properties(isolith_gui_probe PROPERTIES LIBRARY_OUTPUT_DIRECTORY "${PROJECT_BINARY_DIR}/tests/gui")
