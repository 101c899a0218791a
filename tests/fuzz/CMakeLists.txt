add_library(batten_fuzz_checks STATIC read_file.cc)
target_link_libraries(batten_fuzz_checks PUBLIC batten_service)

# Without the fuzzing build this is only compiled, to keep it from rotting.
add_library(fuzzer_entry OBJECT fuzzer.cc)
target_link_libraries(fuzzer_entry PUBLIC batten_fuzz_checks)
if(BATTEN_FUZZ)
  add_executable(fuzzer)
  target_link_libraries(fuzzer PRIVATE fuzzer_entry -fsanitize=fuzzer)
endif()
