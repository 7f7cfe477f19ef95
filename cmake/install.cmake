# What `cmake --install` and `cpack` deliver. The program needs none of the other files: its
# kernels and cases are compiled in.
include(GNUInstallDirs)

install(TARGETS alfven)
install(DIRECTORY cases schema DESTINATION ${CMAKE_INSTALL_DATADIR}/alfven)
install(FILES README.md TYPE DOC OPTIONAL)
install(DIRECTORY docs TYPE DOC)

if(NOT CMAKE_CROSSCOMPILING AND NOT WIN32)
  set(template ${CMAKE_CURRENT_LIST_DIR}/alfven.1.in)
  set(script ${CMAKE_CURRENT_LIST_DIR}/manual.cmake)
  set(manual ${PROJECT_BINARY_DIR}/alfven.1)
  set_property(TARGET alfven APPEND PROPERTY LINK_DEPENDS ${template} ${script})
  add_custom_command(
    TARGET alfven POST_BUILD
    COMMAND ${CMAKE_COMMAND} -DPROGRAM=$<TARGET_FILE:alfven> -DVERSION=${PROJECT_VERSION}
            -DTEMPLATE=${template} -DMANUAL=${manual} -P ${script}
    BYPRODUCTS ${manual}
    VERBATIM)
  install(FILES ${manual} DESTINATION ${CMAKE_INSTALL_MANDIR}/man1)
endif()

set(CPACK_GENERATOR DEB)
set(CPACK_STRIP_FILES ON)
set(CPACK_PACKAGE_CONTACT "The alfven project")
set(CPACK_PACKAGE_DESCRIPTION
    "Solves resistive magnetohydrodynamics in two and three dimensions on any
OpenCL device, from cases written in JSON. Writes HDF5 snapshots, CSV
diagnostics, pictures and an HTML report.")
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION science)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
# Any OpenCL runtime will do. Where there is none, apt takes the first, which needs no GPU.
set(CPACK_DEBIAN_PACKAGE_DEPENDS "pocl-opencl-icd | opencl-icd")
if(MPI_C_FOUND)
  set(CPACK_DEBIAN_PACKAGE_RECOMMENDS openmpi-bin)
endif()
include(CPack)
