# Compiles files into a target, as a table of the EmbeddedFile that host/base/embedded.h declares.
# This file is also the script that writes a table.
if(NOT CMAKE_SCRIPT_MODE_FILE)
  # alfven_embed_table(TARGET NAME files...)
  function(alfven_embed_table target name)
    set(table ${PROJECT_BINARY_DIR}/${name}.c)
    list(JOIN ARGN "," joined)
    add_custom_command(
      OUTPUT ${table}
      COMMAND ${CMAKE_COMMAND} -DFILES=${joined} -DNAME=${name} -DTABLE=${table}
              -P ${CMAKE_CURRENT_FUNCTION_LIST_FILE}
      WORKING_DIRECTORY ${PROJECT_SOURCE_DIR}
      DEPENDS ${ARGN} ${CMAKE_CURRENT_FUNCTION_LIST_FILE}
      VERBATIM)
    target_sources(${target} PRIVATE ${table})
  endfunction()

  # alfven_embed(TARGET patterns...) makes the table that embedded_find searches.
  function(alfven_embed target)
    file(GLOB_RECURSE files CONFIGURE_DEPENDS RELATIVE ${PROJECT_SOURCE_DIR} ${ARGN})
    alfven_embed_table(${target} embedded_files ${files})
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
                    "const EmbeddedFile ${NAME}[] = {\n${rows}    {0, 0, 0}};\n")
