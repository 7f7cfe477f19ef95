# Writes the man page MANUAL from TEMPLATE, with a section on each command of PROGRAM made from
# its --help.

function(read_help result)
  execute_process(COMMAND ${PROGRAM} ${ARGN} --help OUTPUT_VARIABLE text
                  COMMAND_ERROR_IS_FATAL ANY)
  set(${result} "${text}" PARENT_SCOPE)
endfunction()

read_help(overview)
string(REGEX MATCH "\nCommands:\n(  [^\n]*\n)+" listing "${overview}")
string(REGEX MATCHALL "\n  [a-z]+" commands "${listing}")

foreach(command IN LISTS commands)
  string(STRIP "${command}" command)
  read_help(text ${command})
  string(REPLACE "\\" "\\e" text "${text}")
  string(REPLACE "'" "\\(aq" text "${text}")
  string(REPLACE "\n." "\n\\&." text "${text}")
  string(REGEX REPLACE "^Usage: ([^\n]*)\n\n" ".SS \"\\1\"\n" text "${text}")
  string(REGEX REPLACE "\n +-h, --help[^\n]*" "" text "${text}")
  string(REGEX REPLACE "\n +(-., --[a-z0-9-]+|--[a-z0-9-]+)( [^ ]*) +([^\n]*)"
         "\n.TP\n\\\\fB\\1\\\\fI\\2\\\\fR\n\\3" text "${text}")
  string(REPLACE "\n\nOptions:" "" text "${text}")
  string(REPLACE "\n\nExamples:\n" "\n.PP\n.nf\n" text "${text}")
  string(REPLACE "-" "\\-" text "${text}")
  string(APPEND COMMANDS "${text}.fi\n")
endforeach()

string(STRIP "${COMMANDS}" COMMANDS)
configure_file(${TEMPLATE} ${MANUAL} @ONLY)
