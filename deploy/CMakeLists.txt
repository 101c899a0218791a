include(GNUInstallDirs)
set(CMAKE_INSTALL_DEFAULT_COMPONENT_NAME main)

foreach(program batten batten-server)
  set(page ${CMAKE_CURRENT_BINARY_DIR}/${program}.1.gz)
  add_custom_command(
    OUTPUT ${page}
    COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/system/manual $<TARGET_FILE:${program}> ${page}
    DEPENDS ${program} system/manual
    VERBATIM)
  list(APPEND pages ${page})
  install(FILES system/completion.bash RENAME ${program}
          DESTINATION ${CMAKE_INSTALL_DATADIR}/bash-completion/completions)
endforeach()
add_custom_target(manuals ALL DEPENDS ${pages})

install(TARGETS batten batten-server)
if(TARGET batten-cad)
  install(TARGETS batten-cad COMPONENT cad OPTIONAL)
endif()
install(FILES ${pages} DESTINATION ${CMAKE_INSTALL_MANDIR}/man1)
install(DIRECTORY ../proto/batten DESTINATION ${CMAKE_INSTALL_INCLUDEDIR})
install(DIRECTORY ../docs/ DESTINATION ${CMAKE_INSTALL_DOCDIR})
install(FILES system/batten-server.service DESTINATION lib/systemd/system)

set(CPACK_GENERATOR DEB)
set(CPACK_PACKAGE_CONTACT "The Batten project")
set(CPACK_PACKAGE_DESCRIPTION_SUMMARY "Fair curves and surfaces: a gRPC service and its client")
set(CPACK_DEB_COMPONENT_INSTALL ON)
set(CPACK_DEBIAN_MAIN_PACKAGE_NAME batten)
set(CPACK_DEBIAN_MAIN_DESCRIPTION "It fits, evaluates, splits, drags, grades and checks shapes.")
set(CPACK_DEBIAN_MAIN_PACKAGE_DEPENDS fonts-dejavu-core)
set(CPACK_DEBIAN_MAIN_PACKAGE_SUGGESTS batten-cad)
set(CPACK_DEBIAN_CAD_PACKAGE_NAME batten-cad)
set(CPACK_DEBIAN_CAD_DESCRIPTION "This package lets Batten read STEP and IGES, with Open CASCADE.")
set(CPACK_DEBIAN_CAD_PACKAGE_DEPENDS "batten (= ${PROJECT_VERSION})")
set(CPACK_DEBIAN_PACKAGE_SECTION graphics)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_STRIP_FILES ON)
include(CPack)
