add_subdirectory(core)
if(isolith_has_explorer)
  add_subdirectory(gui)
endif()

# The install tests build this program themselves. The target only tells clang-tidy how to read it.
if(TARGET Isolith::Filters)
  add_library(isolith_vtk_program OBJECT EXCLUDE_FROM_ALL install/vtk_program/four_filters.cxx)
  target_link_libraries(isolith_vtk_program PRIVATE Isolith::Filters)
endif()
