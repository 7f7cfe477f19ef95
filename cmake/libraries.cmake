# The libraries that the program and its tests need. All that are missing are named at once.
set(missing_names)
set(missing_packages)
macro(alfven_require found name package)
  if(NOT ${found})
    list(APPEND missing_names "${name}")
    list(APPEND missing_packages ${package})
  endif()
endmacro()

find_package(PkgConfig)
alfven_require(PKG_CONFIG_FOUND pkg-config pkg-config)
macro(alfven_require_module prefix module name package)
  if(PKG_CONFIG_FOUND)
    pkg_check_modules(${prefix} IMPORTED_TARGET ${module})
  endif()
  alfven_require(${prefix}_FOUND "${name}" ${package})
endmacro()

find_package(OpenCL)
alfven_require(OpenCL_FOUND OpenCL ocl-icd-opencl-dev)
find_package(HDF5 COMPONENTS C)
alfven_require(HDF5_FOUND HDF5 libhdf5-dev)
find_package(PNG)
alfven_require(PNG_FOUND libpng libpng-dev)
find_package(ZLIB)
alfven_require(ZLIB_FOUND zlib zlib1g-dev)
alfven_require_module(CJSON libcjson cJSON libcjson-dev)
if(ALFVEN_CLFFT)
  alfven_require_module(CLFFT clFFT "clFFT (or set ALFVEN_CLFFT to OFF)" libclfft-dev)
endif()
alfven_require_module(KISSFFT kissfft-float "KISS FFT" libkissfft-dev)
alfven_require_module(FREETYPE freetype2 FreeType libfreetype-dev)
if(BUILD_TESTING)
  alfven_require_module(CMOCKA cmocka cmocka libcmocka-dev)
endif()
find_file(ALFVEN_FONT DejaVuSans.ttf DOC "The pictures' font, which is compiled in"
          PATH_SUFFIXES share/fonts/truetype/dejavu share/fonts/dejavu-sans-fonts share/fonts/dejavu
                        share/fonts/truetype share/fonts/TTF)
alfven_require(ALFVEN_FONT "the font DejaVuSans.ttf (or set ALFVEN_FONT to its path)"
               fonts-dejavu-core)

if(missing_names)
  list(JOIN missing_names ", " names)
  list(JOIN missing_packages " " packages)
  message(FATAL_ERROR "To build alfven, install ${names}. On Debian and Ubuntu:\n"
                      "  sudo apt-get install ${packages}\n"
                      "For other systems, see docs/install.md.")
endif()
