cmake_minimum_required(VERSION 3.22)
project(batten VERSION 0.1.0 LANGUAGES C CXX)

option(BATTEN_TESTS "Build the tests" ON)
option(BATTEN_CAD "Build batten-cad, which reads STEP and IGES; the tests do anyway" OFF)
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
# Most of a file's time goes on its headers, so files are compiled in batches, and
# the headers of libraries are precompiled.
set(CMAKE_UNITY_BUILD ON CACHE BOOL "Compile files in batches")
set(CMAKE_UNITY_BUILD_BATCH_SIZE 26)
set(CMAKE_RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/bin)

find_package(absl CONFIG REQUIRED)
find_package(CLI11 CONFIG REQUIRED)
find_package(Eigen3 CONFIG REQUIRED)
find_package(fmt CONFIG REQUIRED)
find_package(hwy CONFIG REQUIRED)
find_package(nlohmann_json CONFIG REQUIRED)
find_package(Protobuf REQUIRED)
find_package(gRPC CONFIG REQUIRED)
find_package(OpenMesh CONFIG REQUIRED)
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

# By default GCC collects its own garbage so often that it takes a seventh longer.
add_compile_options("$<$<CXX_COMPILER_ID:GNU>:--param=ggc-min-heapsize=1048576>")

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

# Precompiles HEADERS, which LIBRARIES provide, for targets that reuse them from
# batten_NAME_headers.
function(batten_headers name)
  cmake_parse_arguments(PARSE_ARGV 1 given "" "" "HEADERS;LIBRARIES")
  file(CONFIGURE OUTPUT ${name}_headers.cc CONTENT "")
  add_library(batten_${name}_headers OBJECT ${CMAKE_CURRENT_BINARY_DIR}/${name}_headers.cc)
  set_target_properties(batten_${name}_headers PROPERTIES UNITY_BUILD OFF)
  target_link_libraries(batten_${name}_headers PRIVATE absl::statusor fmt::fmt
                        ${given_LIBRARIES})
  target_precompile_headers(batten_${name}_headers PRIVATE
    <algorithm> <array> <cmath> <functional> <map> <memory> <numeric> <optional>
    <set> <span> <string> <variant> <vector> <absl/functional/function_ref.h>
    <absl/status/statusor.h> <fmt/format.h> ${given_HEADERS})
endfunction()
batten_headers(core)
batten_headers(api HEADERS <batten/v1/batch.pb.h> LIBRARIES batten_proto)

# Makes the folder NAME, with any below it, into the library batten_NAME. It may
# use only the libraries that follow its name, and those that they use.
function(batten_library name)
  file(GLOB_RECURSE sources CONFIGURE_DEPENDS ${name}/*.cc)
  add_library(batten_${name} STATIC ${sources})
  target_link_libraries(batten_${name} PUBLIC ${ARGN})
  set(headers core)
  if(name MATCHES "^(wire|verbs|grpc)$")
    set(headers api)
  endif()
  target_precompile_headers(batten_${name} REUSE_FROM batten_${headers}_headers)
  # A kernel includes itself once for each instruction set. Those, and the files
  # that evaluate one point or one span, want their small loops unrolled.
  list(FILTER sources INCLUDE REGEX "(_kernel|/bezier|/net|/spline_model|/few/pull)\\.cc$")
  set_source_files_properties(${sources} PROPERTIES
    SKIP_UNITY_BUILD_INCLUSION ON
    SKIP_PRECOMPILE_HEADERS ON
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
