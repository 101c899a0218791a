# Each folder is one library, which may use only those that it names.
function(core_library name)
  file(GLOB sources CONFIGURE_DEPENDS ${name}/*.cc)
  add_library(batten_${name} STATIC ${sources})
  target_link_libraries(batten_${name} PUBLIC ${ARGN})
  # A kernel includes itself once for each instruction set. Those, and the two
  # files that evaluate one point, want their small loops unrolled.
  list(FILTER sources INCLUDE REGEX "(_kernel|/bezier|/net)\\.cc$")
  set_source_files_properties(${sources} PROPERTIES
    SKIP_UNITY_BUILD_INCLUSION ON
    COMPILE_OPTIONS $<$<NOT:$<BOOL:${BATTEN_SANITIZE}>>:-O3>)
endfunction()

core_library(base absl::status absl::statusor absl::cord absl::strings fmt::fmt
             TBB::tbb)
core_library(math batten_base Eigen3::Eigen hwy::hwy)
# SVE's vectors cannot be members, and SSSE3 adds nothing for doubles.
target_compile_definitions(batten_math PUBLIC
  "HWY_DISABLED_TARGETS=(HWY_SSSE3|HWY_SVE|HWY_SVE2|HWY_SVE_256|HWY_SVE2_128)")
core_library(curve batten_math)
core_library(profile batten_curve)
core_library(surface batten_math)
core_library(patch batten_surface)
core_library(lattice batten_surface)
core_library(measure batten_profile batten_surface)
core_library(document batten_measure batten_patch batten_lattice)
core_library(edit batten_document)
core_library(grade batten_edit)
core_library(formats batten_grade pugixml::pugixml)
