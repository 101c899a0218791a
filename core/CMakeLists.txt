# Each folder is one library, which may use only those that it names.
function(core_library name)
  file(GLOB sources CONFIGURE_DEPENDS ${name}/*.cc)
  add_library(batten_${name} STATIC ${sources})
  target_link_libraries(batten_${name} PUBLIC ${ARGN})
endfunction()

core_library(base absl::status absl::statusor absl::cord fmt::fmt)
core_library(math batten_base Eigen3::Eigen)
core_library(curve batten_math)
core_library(measure batten_curve)
core_library(document batten_measure)
core_library(edit batten_document)
core_library(formats batten_edit)
