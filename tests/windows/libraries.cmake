# Stands in for cmake/libraries.cmake when tests/windows/run builds with Debian's MinGW, for which
# Debian packages none of the libraries.
set(sources ${PROJECT_BINARY_DIR}/sources)
set(host_libraries /usr/lib/x86_64-linux-gnu)

# MinGW must not see the rest of /usr/include. HDF5's headers ask for glibc's features.h.
set(headers ${PROJECT_BINARY_DIR}/include)
file(CONFIGURE OUTPUT ${headers}/features.h CONTENT "")
foreach(name CL clFFT.h clFFT.version.h zlib.h zconf.h)
  file(CREATE_LINK /usr/include/${name} ${headers}/${name} SYMBOLIC)
endforeach()
include_directories(SYSTEM ${headers})

# from_source(TARGET PACKAGE FILE INCLUDE_FOLDER definitions...) builds a library of one C file.
function(from_source target package file folder)
  add_library(${package} STATIC ${sources}/${package}/${file})
  target_include_directories(${package} SYSTEM PUBLIC ${sources}/${package}/${folder})
  target_compile_definitions(${package} PRIVATE ${ARGN})
  target_compile_options(${package} PRIVATE -w)
  add_library(${target} ALIAS ${package})
endfunction()

from_source(PkgConfig::CJSON cjson cJSON.c . ENABLE_LOCALES)
from_source(PkgConfig::KISSFFT kissfft kiss_fft.c .)
from_source(PkgConfig::CMOCKA cmocka src/cmocka.c include
            HAVE_INTTYPES_H HAVE_MALLOC_H HAVE_SIGNAL_H HAVE_SNPRINTF HAVE_VSNPRINTF)
target_compile_definitions(cjson PUBLIC CJSON_HIDE_SYMBOLS)

# Wine's OpenCL passes every call on to this system's.
add_library(OpenCL::OpenCL INTERFACE IMPORTED)
target_link_libraries(OpenCL::OpenCL INTERFACE ${host_libraries}/wine/x86_64-windows/opencl.dll)

# absent(TARGET LIBRARY include folders...) takes the headers of this system's library, and makes
# each of its names mean abort(). So the link still fails for any other name that is missing.
function(absent target library)
  execute_process(COMMAND nm -D --defined-only --just-symbols --without-symbol-versions
                          ${host_libraries}/${library}.so
                  OUTPUT_VARIABLE names COMMAND_ERROR_IS_FATAL ANY)
  string(REGEX REPLACE "([^\n]+)" "PROVIDE(\"\\1\" = abort);" script "${names}")
  file(CONFIGURE OUTPUT ${library}.ld CONTENT "${script}")
  add_library(${target} INTERFACE IMPORTED)
  target_include_directories(${target} INTERFACE ${ARGN})
  target_link_options(${target} INTERFACE ${PROJECT_BINARY_DIR}/${library}.ld)
endfunction()

absent(HDF5::HDF5 libhdf5_serial /usr/include/hdf5/serial)
absent(PNG::PNG libpng /usr/include/libpng16)
absent(ZLIB::ZLIB libz)
absent(PkgConfig::FREETYPE libfreetype /usr/include/freetype2)
absent(PkgConfig::CLFFT libclFFT)
target_compile_definitions(PkgConfig::CLFFT INTERFACE CLFFT_STATIC)
