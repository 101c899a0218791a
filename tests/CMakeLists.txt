find_package(GTest CONFIG REQUIRED)
include(GoogleTest)

# Tests spend their time in the libraries, so they are built quickly instead.
add_compile_options($<$<CONFIG:Release>:-O0>)

file(GLOB support CONFIGURE_DEPENDS support/*.cc)
add_library(batten_test_support STATIC ${support})
target_link_libraries(batten_test_support PUBLIC batten_formats batten_grade
                      batten_check GTest::gmock)
target_compile_options(batten_test_support PRIVATE $<$<CONFIG:Release>:-O2>)

function(test_program name)
  file(GLOB_RECURSE sources CONFIGURE_DEPENDS ${name}/*.cc)
  add_executable(${name}_tests ${sources})
  target_link_libraries(${name}_tests PRIVATE batten_test_support
                        GTest::gmock_main ${ARGN})
  gtest_discover_tests(${name}_tests DISCOVERY_TIMEOUT 60 PROPERTIES LABELS ${name})
endfunction()

test_program(core nlohmann_json::nlohmann_json)
find_library(OSD_LIBRARY osdCPU REQUIRED)
find_library(SPIRO_LIBRARY spiro REQUIRED)
test_program(peers occt ${OSD_LIBRARY} ${SPIRO_LIBRARY})
add_subdirectory(bench)
test_program(server batten_fuzz_checks batten_workloads)
add_dependencies(server_tests batten-cad)

# Debian's Python modules belong to Debian's Python.
find_program(BATTEN_PYTHON python3 HINTS /usr/bin REQUIRED)
file(GLOB scripts CONFIGURE_DEPENDS e2e/test_*.py)
foreach(script ${scripts})
  get_filename_component(name ${script} NAME_WE)
  add_test(NAME e2e.${name} COMMAND ${BATTEN_PYTHON} -B -m unittest -v ${name}
           WORKING_DIRECTORY ${CMAKE_CURRENT_SOURCE_DIR}/e2e)
  set_tests_properties(e2e.${name} PROPERTIES
    ENVIRONMENT BATTEN_BIN=${CMAKE_RUNTIME_OUTPUT_DIRECTORY}
    SKIP_REGULAR_EXPRESSION "OK \\(skipped"
    TIMEOUT 600)
endforeach()
# It takes every core itself.
set_tests_properties(e2e.test_load PROPERTIES RUN_SERIAL ON)
