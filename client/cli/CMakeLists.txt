file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.cc)
add_executable(batten ${sources})
target_link_libraries(batten PRIVATE batten_grpc)
target_precompile_headers(batten REUSE_FROM batten_api_headers)
# The client only passes bytes along, so it is built quickly and not for speed.
target_compile_options(batten PRIVATE $<$<CONFIG:Release>:-O1>)
