# Writes the man page to OUTPUT, taking commands and options from PROGRAM's own --help.
cmake_minimum_required(VERSION 3.25)

function(help_of result)
  execute_process(COMMAND ${PROGRAM} ${ARGN} --help OUTPUT_VARIABLE text COMMAND_ERROR_IS_FATAL ANY)
  set(${result} "${text}" PARENT_SCOPE)
endfunction()

# Help is a summary, a usage line, headed lists of "  name  text", and perhaps examples.
function(add_command name)
  help_of(text ${name})
  string(REPLACE "\\" "\\e" text "${text}")
  string(REPLACE "-" "\\-" text "${text}")
  string(REGEX REPLACE "\nCommands [^\n]*(\n  [^\n]*)*" "" text "${text}")
  string(REGEX REPLACE "\nExit codes:.*" "\n" text "${text}")

  string(REGEX MATCH "Usage: ([^\n]*)\n" usage "${text}")
  string(APPEND SYNOPSIS "${CMAKE_MATCH_1}\n")
  string(REPLACE "${usage}" "" text "${text}")

  set(examples "")
  if(text MATCHES "\nExamples:\n(.*)")
    set(examples ".SS Examples\n.nf\n${CMAKE_MATCH_1}.fi\n")
    string(REGEX REPLACE "\nExamples:\n.*" "\n" text "${text}")
  endif()
  string(REGEX REPLACE "\n([A-Z][^\n]*):\n" "\n.SS \\1\n" text "${text}")
  string(REGEX REPLACE "\n   +" "  " text "${text}")  # text that went to a line of its own
  string(REGEX REPLACE "\n  (([^ \n]+ )*[^ \n]+)  +" "\n.TP\n\\\\fB\\1\\\\fR\n\\\\&" text "${text}")

  string(TOUPPER ${name} heading)
  string(APPEND COMMANDS ".SH MESHCHECK ${heading}\n${text}${examples}")
  string(REGEX REPLACE " *\n+" "\n" COMMANDS "${COMMANDS}")
  return(PROPAGATE SYNOPSIS COMMANDS)
endfunction()

help_of(overview)
string(REGEX MATCH "\nCommands [^\n]*(\n  [^\n]*)*" listing "${overview}")
string(REGEX MATCHALL "\n  [a-z]+" commands "${listing}")
list(TRANSFORM commands STRIP)
list(PREPEND commands check)
list(REMOVE_DUPLICATES commands)
foreach(command IN LISTS commands)
  add_command(${command})
endforeach()
configure_file(${CMAKE_CURRENT_LIST_DIR}/meshcheck.1.in ${OUTPUT} @ONLY)
file(TOUCH ${OUTPUT})
