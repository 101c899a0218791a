find_package(benchmark CONFIG REQUIRED)
find_library(CLIPPER_LIBRARY polyclipping REQUIRED)

add_library(batten_workloads STATIC workloads.cc)
target_link_libraries(batten_workloads PUBLIC batten_grpc batten_test_support)

# The peers are linked here and into their tests, and never into the programs.
file(GLOB sources CONFIGURE_DEPENDS *.cc)
list(FILTER sources EXCLUDE REGEX "/workloads\\.cc$")
add_executable(batten-bench ${sources})
target_link_libraries(batten-bench PRIVATE batten_workloads benchmark::benchmark
                      occt ${OSD_LIBRARY} ${SPIRO_LIBRARY} ${CLIPPER_LIBRARY})
target_compile_options(batten-bench PRIVATE -O2)
target_compile_definitions(batten-bench PRIVATE
  BATTEN_EXAMPLES_DIR="${PROJECT_SOURCE_DIR}/docs/examples")
add_dependencies(batten-bench batten batten-server)

add_test(NAME bench.agreement COMMAND batten-bench agreement)
