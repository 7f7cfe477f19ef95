# What the operating system asks of the compiler, and system_libraries for host/system.
if(WIN32)
  # C99's printf, M_PI, and Windows 10's functions.
  add_compile_definitions(__USE_MINGW_ANSI_STDIO=1 _USE_MATH_DEFINES _WIN32_WINNT=0x0A00
                          WIN32_LEAN_AND_MEAN)
  # As deep a stack as Linux gives.
  add_link_options(LINKER:--stack,8388608)
  set(system_libraries advapi32 shell32)
else()
  add_compile_definitions(_XOPEN_SOURCE=700 $<IF:$<BOOL:${APPLE}>,_DARWIN_C_SOURCE,_DEFAULT_SOURCE>)
  find_package(Threads REQUIRED)
  find_package(Iconv REQUIRED)
  set(system_libraries Threads::Threads Iconv::Iconv ${CMAKE_DL_LIBS})
endif()
