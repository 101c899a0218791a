# Open CASCADE's own CMake package needs all of its modules to be installed.
find_path(OCCT_INCLUDE_DIR Standard.hxx PATH_SUFFIXES opencascade REQUIRED)
add_library(occt INTERFACE)
target_include_directories(occt SYSTEM INTERFACE ${OCCT_INCLUDE_DIR})
# Version 7.8 renamed the toolkits of STEP and IGES, and merged those of STEP.
find_library(OCCT_STEP_LIBRARY NAMES TKDESTEP TKSTEP REQUIRED)
find_library(OCCT_STEP_BASE_LIBRARY NAMES TKDESTEP TKSTEPBase REQUIRED)
find_library(OCCT_IGES_LIBRARY NAMES TKDEIGES TKIGES REQUIRED)
target_link_libraries(occt INTERFACE ${OCCT_STEP_LIBRARY} ${OCCT_STEP_BASE_LIBRARY}
                      ${OCCT_IGES_LIBRARY} TKXSBase TKMesh TKTopAlgo TKGeomAlgo TKBRep
                      TKGeomBase TKG3d TKG2d TKMath TKernel)

file(GLOB sources CONFIGURE_DEPENDS *.cc)
add_executable(batten-cad ${sources})
target_link_libraries(batten-cad PRIVATE occt nlohmann_json::nlohmann_json fmt::fmt)
# Its time is spent in Open CASCADE.
target_compile_options(batten-cad PRIVATE $<$<CONFIG:Release>:-O1>)
