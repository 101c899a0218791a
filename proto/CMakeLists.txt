# Generates C++ from NAME.proto, and adds it to the list `generated`.
function(generate name)
  set(root ${CMAKE_CURRENT_SOURCE_DIR})
  set(out ${CMAKE_CURRENT_BINARY_DIR})
  set(files ${out}/${name}.pb.cc ${out}/${name}.pb.h)
  set(plugin "")
  if(name MATCHES "service$")
    list(APPEND files ${out}/${name}.grpc.pb.cc ${out}/${name}.grpc.pb.h)
    set(plugin --grpc_out=${out}
               --plugin=protoc-gen-grpc=$<TARGET_FILE:gRPC::grpc_cpp_plugin>)
  endif()
  add_custom_command(
    OUTPUT ${files}
    COMMAND protobuf::protoc -I${root} --cpp_out=${out} ${plugin}
            ${root}/${name}.proto
    DEPENDS ${root}/${name}.proto
    VERBATIM)
  set(generated ${generated} ${files} PARENT_SCOPE)
endfunction()

file(GLOB protos CONFIGURE_DEPENDS batten/v1/*.proto)
foreach(proto ${protos})
  get_filename_component(name ${proto} NAME_WE)
  generate(batten/v1/${name})
endforeach()
generate(grpc/health/v1/health)

add_library(batten_proto STATIC ${generated})
# protoc gives the tables of every file the same names.
set_target_properties(batten_proto PROPERTIES UNITY_BUILD OFF)
# The large lists are packed, and are copied by the library and not by this code.
target_compile_options(batten_proto PRIVATE $<$<CONFIG:Release>:-O1>)
target_precompile_headers(batten_proto PRIVATE
  <google/protobuf/generated_message_reflection.h> <google/protobuf/map_field_inl.h>
  <google/protobuf/message.h> <google/protobuf/wire_format.h>)
target_include_directories(batten_proto SYSTEM PUBLIC ${CMAKE_CURRENT_BINARY_DIR})
target_link_libraries(batten_proto PUBLIC protobuf::libprotobuf gRPC::grpc++)
