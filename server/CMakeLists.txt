file(GLOB sources CONFIGURE_DEPENDS *.cc)
add_library(batten_service STATIC ${sources})
target_link_libraries(batten_service PUBLIC batten_formats batten_proto
                                     PRIVATE CLI11::CLI11 OpenSSL::Crypto)
# Parsing flags takes no time, but optimising CLI11 does.
set_source_files_properties(flags.cc PROPERTIES
  COMPILE_DEFINITIONS BATTEN_VERSION="${PROJECT_VERSION}"
  COMPILE_OPTIONS -O0)

# Reflection describes only what is linked, so all generated code is, the health
# service's too.
file(GLOB sources CONFIGURE_DEPENDS program/*.cc)
add_executable(batten-server ${sources} $<TARGET_OBJECTS:batten_proto>)
target_link_libraries(batten-server PRIVATE batten_service
                      gRPC::grpc++_reflection spdlog::spdlog
                      prometheus-cpp-pull prometheus-cpp-core)
