add_subdirectory(core)
if(isolith_has_explorer AND EXISTS "${CMAKE_CURRENT_SOURCE_DIR}/gui/CMakeLists.txt")
  add_subdirectory(gui)
endif()
