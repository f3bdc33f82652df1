# Reading VTK's and Qt's headers is most of the time of compiling or linting a C++ file, so the files of one
# folder are compiled as one. Their private names must therefore differ.
#
# Appends such a source for each folder below the current one to the list `result`.
function(isolith_unify result)
  foreach(folder IN LISTS ARGN)
    file(GLOB lines CONFIGURE_DEPENDS RELATIVE "${CMAKE_CURRENT_SOURCE_DIR}" "${folder}/*.cxx")
    list(TRANSFORM lines REPLACE ".+" "#include \"\\0\" // NOLINT(bugprone-suspicious-include)\n")
    list(JOIN lines "" text)
    # Under this name, clang's analyser looks into the included files too.
    set(source "${PROJECT_BINARY_DIR}/unified/UnifiedSource_${folder}.cxx")
    file(CONFIGURE OUTPUT "${source}" CONTENT "${text}")
    list(APPEND ${result} "${source}")
  endforeach()
  set(${result} "${${result}}" PARENT_SCOPE)
endfunction()
