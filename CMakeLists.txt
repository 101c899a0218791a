cmake_minimum_required(VERSION 3.22)
project(batten VERSION 0.1.0 LANGUAGES C CXX)

option(BATTEN_TESTS "Build the tests" ON)
option(BATTEN_SANITIZE "Build with ASan and UBSan, and the fuzzers; it needs Clang" OFF)
option(BATTEN_WERROR "Treat warnings as errors" OFF)

if(NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "Build type" FORCE)
endif()
string(REPLACE "-O3" "-O2" CMAKE_CXX_FLAGS_RELEASE "${CMAKE_CXX_FLAGS_RELEASE}")
set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
# Most of a file's time goes on its headers, so files are compiled in batches.
set(CMAKE_UNITY_BUILD ON CACHE BOOL "Compile files in batches")
set(CMAKE_UNITY_BUILD_BATCH_SIZE 10)
set(CMAKE_RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/bin)

find_package(absl CONFIG REQUIRED)
find_package(CLI11 CONFIG REQUIRED)
find_package(Eigen3 CONFIG REQUIRED)
find_package(fmt CONFIG REQUIRED)
find_package(hwy CONFIG REQUIRED)
find_package(nlohmann_json CONFIG REQUIRED)
find_package(Protobuf REQUIRED)
find_package(gRPC CONFIG REQUIRED)
find_package(OpenSSL REQUIRED)
find_package(pugixml CONFIG REQUIRED)
find_package(spdlog CONFIG REQUIRED)
find_package(TBB CONFIG REQUIRED)
# libzip's own CMake package needs its command-line tools to be installed.
find_package(PkgConfig REQUIRED)
pkg_check_modules(libzip REQUIRED IMPORTED_TARGET libzip)
find_library(HARU_LIBRARY hpdf REQUIRED)
# The font that PDF files embed. The programs read it when they write one.
find_file(BATTEN_PDF_FONT DejaVuSans.ttf REQUIRED PATHS /usr/share/fonts
          PATH_SUFFIXES truetype/dejavu dejavu dejavu-sans-fonts TTF)

# Generated code comes first, so that the warnings below apply only to ours.
add_subdirectory(proto)

include_directories(${PROJECT_SOURCE_DIR})
# With no fused multiply-add, rounding does not depend on the processor.
# A switch that misses a case is always an error, so that dispatch is exhaustive.
add_compile_options(-Wall -Wextra -Werror=switch -ffp-contract=off -fno-math-errno
                    $<$<BOOL:${BATTEN_WERROR}>:-Werror>)

if(BATTEN_SANITIZE)
  set(sanitizers -fsanitize=address,undefined,float-cast-overflow)
  add_compile_options(${sanitizers} -fsanitize=fuzzer-no-link
                      -fno-sanitize-recover=all -O1 -gline-tables-only)
  add_link_options(${sanitizers})
endif()

# Makes the folder NAME, with any below it, into the library batten_NAME. It may
# use only the libraries that follow its name, and those that they use.
function(batten_library name)
  file(GLOB_RECURSE sources CONFIGURE_DEPENDS ${name}/*.cc)
  add_library(batten_${name} STATIC ${sources})
  target_link_libraries(batten_${name} PUBLIC ${ARGN})
  # A kernel includes itself once for each instruction set. Those, and the files
  # that evaluate one point or one span, want their small loops unrolled.
  list(FILTER sources INCLUDE REGEX "(_kernel|/bezier|/net|/spline_model|/few/pull)\\.cc$")
  set_source_files_properties(${sources} PROPERTIES
    SKIP_UNITY_BUILD_INCLUSION ON
    COMPILE_OPTIONS $<$<NOT:$<BOOL:${BATTEN_SANITIZE}>>:-O3>)
endfunction()

add_subdirectory(core)
add_subdirectory(server)
add_subdirectory(client/cli)
add_subdirectory(deploy)

if(BATTEN_TESTS)
  enable_testing()
  add_subdirectory(tests/fuzz)
  add_subdirectory(tests)
endif()
