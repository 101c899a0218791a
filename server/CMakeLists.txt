batten_library(common batten_text)
target_link_libraries(batten_common PRIVATE CLI11::CLI11 OpenSSL::Crypto)
# Parsing flags takes no time, but optimising CLI11 does.
set_source_files_properties(common/flags.cc PROPERTIES
  COMPILE_DEFINITIONS BATTEN_VERSION="${PROJECT_VERSION}"
  COMPILE_OPTIONS -O0
  SKIP_PRECOMPILE_HEADERS ON)
batten_library(runtime batten_base)
batten_library(wire batten_common batten_formats batten_grade batten_proto)
batten_library(verbs batten_wire batten_runtime)
batten_library(grpc batten_verbs)

# Reflection describes only what is linked, so all generated code is, the health
# service's too.
file(GLOB sources CONFIGURE_DEPENDS program/*.cc)
add_executable(batten-server ${sources} $<TARGET_OBJECTS:batten_proto>)
target_link_libraries(batten-server PRIVATE batten_grpc
                      gRPC::grpc++_reflection spdlog::spdlog
                      prometheus-cpp-pull prometheus-cpp-core)

if(BATTEN_CAD OR BATTEN_TESTS)
  add_subdirectory(cad)
endif()
