cmake_minimum_required(VERSION 3.21)
project(FourParts C)

find_package(Isolith 0.1 REQUIRED COMPONENTS Core)
add_executable(four_parts four_parts.c)
target_link_libraries(four_parts PRIVATE Isolith::Core m)
