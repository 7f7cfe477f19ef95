# clFFT deletes its C++ objects through the wrong type, which our C cannot do.
set(sanitizer_options ASAN_OPTIONS=new_delete_type_mismatch=0
                      LSAN_OPTIONS=suppressions='${CMAKE_CURRENT_SOURCE_DIR}/leaks.supp')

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
  set_tests_properties(${name} PROPERTIES LABELS "unit;${layer}" ENVIRONMENT "${sanitizer_options}")
endforeach()

# The other tests need POSIX.
if(WIN32)
  return()
endif()

# It makes the project's own allocations fail.
target_link_options(library_memory PRIVATE LINKER:--wrap=calloc,--wrap=realloc)

# For the linters. tests/install builds it against the installed library.
add_library(example OBJECT ${PROJECT_SOURCE_DIR}/examples/c/example.c)
target_include_directories(example PRIVATE ${PROJECT_SOURCE_DIR}/host/include)

# tests/cli/test_mpi.py starts this on two ranks.
add_executable(large_exchange mpi/large_exchange.c)
target_link_libraries(large_exchange PRIVATE alfven_mpi)

# The OpenCL driver behind the `gpu` fixture of tests/cli.
file(GLOB mock_sources CONFIGURE_DEPENDS mock/*.c)
add_library(mock_gpu MODULE ${mock_sources})
set_target_properties(mock_gpu PROPERTIES C_VISIBILITY_PRESET hidden)
target_compile_definitions(mock_gpu PRIVATE CL_USE_DEPRECATED_OPENCL_1_1_APIS)
target_include_directories(mock_gpu PRIVATE ${OpenCL_INCLUDE_DIRS})
target_link_libraries(mock_gpu PRIVATE Threads::Threads ${CMAKE_DL_LIBS})

# tests/cli/test_overlap.py preloads this, into the MPI launcher too.
add_library(slow_disk MODULE disk/slow_disk.c)
target_compile_options(slow_disk PRIVATE -fno-sanitize=all)
target_link_options(slow_disk PRIVATE -fno-sanitize=all)

# tests/fuzz/fuzz_*.c: a libFuzzer target each. Without ALFVEN_FUZZ they are only compiled, which
# keeps them in step with the code.
file(GLOB fuzz_targets CONFIGURE_DEPENDS fuzz/fuzz_*.c)
foreach(source IN LISTS fuzz_targets)
  get_filename_component(name ${source} NAME_WE)
  if(ALFVEN_FUZZ)
    add_executable(${name} ${source})
    target_link_options(${name} PRIVATE -fsanitize=fuzzer)
  else()
    add_library(${name} OBJECT ${source})
  endif()
  target_link_libraries(${name} PRIVATE alfven_converge)
endforeach()
if(ALFVEN_FUZZ)
  target_sources(fuzz_options PRIVATE ${PROJECT_SOURCE_DIR}/host/cli/options.c)
endif()

# tests/FOLDER/test_*.py: a pytest run each. The default is the interpreter that sees the system's
# Python packages.
find_program(ALFVEN_PYTHON python3 HINTS /usr/bin REQUIRED DOC "Runs the Python tests")
file(GLOB python_tests CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} */test_*.py)
foreach(path IN LISTS python_tests)
  get_filename_component(folder ${path} DIRECTORY)
  get_filename_component(stem ${path} NAME_WE)
  string(REGEX REPLACE "^test_" "${folder}_" name ${stem})
  add_test(NAME ${name} WORKING_DIRECTORY ${PROJECT_SOURCE_DIR}
           COMMAND ${ALFVEN_PYTHON} -B -m pytest -q -p no:cacheprovider tests/${path})
  set_tests_properties(${name} PROPERTIES LABELS ${folder}
                       ENVIRONMENT "ALFVEN=${PROJECT_BINARY_DIR}/alfven;OPENBLAS_NUM_THREADS=1")
endforeach()
