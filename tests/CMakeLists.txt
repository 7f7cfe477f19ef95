pkg_check_modules(CMOCKA REQUIRED IMPORTED_TARGET cmocka)

# tests/unit/LAYER/test_*.c: a cmocka program each, linked with that layer and with the other
# C files of its folder.
file(GLOB unit_tests CONFIGURE_DEPENDS unit/*/test_*.c)
foreach(source IN LISTS unit_tests)
  get_filename_component(folder ${source} DIRECTORY)
  get_filename_component(layer ${folder} NAME)
  get_filename_component(stem ${source} NAME_WE)
  string(REPLACE "test_" "${layer}_" name ${stem})
  file(GLOB support CONFIGURE_DEPENDS ${folder}/*.c)
  list(FILTER support EXCLUDE REGEX "/test_[^/]*$")
  add_executable(${name} ${source} ${support})
  target_link_libraries(${name} PRIVATE alfven_${layer} PkgConfig::CMOCKA)
  target_compile_definitions(${name} PRIVATE ALFVEN_SOURCE_DIR="${PROJECT_SOURCE_DIR}")
  add_test(NAME ${name} COMMAND ${name})
  set_tests_properties(${name} PROPERTIES LABELS "unit;${layer}")
endforeach()
