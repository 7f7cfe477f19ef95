# alfven_embed(TARGET patterns...) compiles the matching files into TARGET, as the table that
# host/base/embedded.h declares. This file is also the script that writes the table.
if(NOT CMAKE_SCRIPT_MODE_FILE)
  function(alfven_embed target)
    file(GLOB_RECURSE files CONFIGURE_DEPENDS RELATIVE ${PROJECT_SOURCE_DIR} ${ARGN})
    set(table ${PROJECT_BINARY_DIR}/embedded_table.c)
    list(JOIN files "," joined)
    add_custom_command(
      OUTPUT ${table}
      COMMAND ${CMAKE_COMMAND} -DFILES=${joined} -DTABLE=${table}
              -P ${CMAKE_CURRENT_FUNCTION_LIST_FILE}
      WORKING_DIRECTORY ${PROJECT_SOURCE_DIR}
      DEPENDS ${files} ${CMAKE_CURRENT_FUNCTION_LIST_FILE}
      COMMENT "Embedding kernels, cases and assets"
      VERBATIM)
    target_sources(${target} PRIVATE ${table})
  endfunction()
  return()
endif()

string(REPLACE "," ";" files "${FILES}")
set(index 0)
foreach(path IN LISTS files)
  file(READ ${path} hex HEX)
  string(REGEX REPLACE "(..)" "0x\\1," bytes "${hex}")
  string(APPEND arrays "static const unsigned char file${index}[] = {${bytes}0};\n")
  string(APPEND rows "    {\"${path}\", (const char *)file${index}, sizeof file${index} - 1},\n")
  math(EXPR index "${index} + 1")
endforeach()
file(WRITE ${TABLE} "#include \"base/embedded.h\"\n${arrays}"
                    "const EmbeddedFile embedded_files[] = {\n${rows}    {0, 0, 0}};\n")
