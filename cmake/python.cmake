# The Python package: host/python/alfven with the shared library beside its modules.
if(SKBUILD)
  # pyproject.toml adds the modules.
  install(TARGETS alfven_shared LIBRARY DESTINATION alfven COMPONENT python
                                RUNTIME DESTINATION alfven COMPONENT python)
  install(TARGETS alfven RUNTIME DESTINATION ${SKBUILD_SCRIPTS_DIR} COMPONENT python)
  # Libraries outside the system's folders, as in a conda environment, are found where they were.
  set_target_properties(alfven alfven_shared PROPERTIES INSTALL_RPATH_USE_LINK_PATH ON)
  return()
endif()

# The same in the build folder, for PYTHONPATH=build/python.
file(GLOB modules CONFIGURE_DEPENDS host/python/alfven/*.py host/python/alfven/py.typed)
set(package ${PROJECT_BINARY_DIR}/python/alfven)
add_custom_target(
  python_package ALL
  COMMAND ${CMAKE_COMMAND} -E make_directory ${package}
  COMMAND ${CMAKE_COMMAND} -E copy_if_different ${modules} ${package}
  COMMAND ${CMAKE_COMMAND} -E copy_if_different $<TARGET_FILE:alfven_shared>
          ${package}/libalfven${CMAKE_SHARED_LIBRARY_SUFFIX}
  DEPENDS alfven_shared
  VERBATIM)
