cmake_minimum_required(VERSION 3.21)
project(FourFilters C CXX)

if(ISOLITH_URL)
  include(FetchContent)
  set(ISOLITH_HOST VTK CACHE STRING "")
  FetchContent_Declare(Isolith GIT_REPOSITORY "${ISOLITH_URL}" GIT_TAG main)
  FetchContent_MakeAvailable(Isolith)
else()
  find_package(Isolith 0.1 REQUIRED)
endif()

add_executable(four_filters four_filters.cxx)
target_link_libraries(four_filters PRIVATE Isolith::Filters)
