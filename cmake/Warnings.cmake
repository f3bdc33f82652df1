# Only the project's own files get these flags: VTK's generated wrappers do not pass them.
set(isolith_warnings -Wall -Wextra -Wshadow)
if(ISOLITH_STRICT)
  list(APPEND isolith_warnings -Werror)
endif()

if(ISOLITH_SANITIZE)
  set(isolith_sanitizers -fsanitize=address,undefined,float-cast-overflow -fno-sanitize-recover=all)
  add_compile_options(${isolith_sanitizers} -fno-omit-frame-pointer)
  add_link_options(${isolith_sanitizers})
  # The release build tests the vector paths; this one tests the path that older processors take.
  add_compile_definitions(ISOLITH_BASELINE_ONLY)
endif()
