# libalfven, shared and static, from the layer `library` and those below it.

# The layers under a target, itself included, and what they link from outside the project.
function(alfven_gather target)
  list(APPEND layers ${target})
  get_target_property(links ${target} LINK_LIBRARIES)
  foreach(link IN LISTS links)
    if(NOT link MATCHES "^alfven_")
      list(APPEND outside ${link})
    elseif(NOT link IN_LIST layers)
      alfven_gather(${link})
    endif()
  endforeach()
  list(REMOVE_DUPLICATES outside)
  set(layers ${layers} PARENT_SCOPE)
  set(outside ${outside} PARENT_SCOPE)
endfunction()

alfven_gather(alfven_library)
list(TRANSFORM layers REPLACE "(.+)" "$<TARGET_OBJECTS:\\1>" OUTPUT_VARIABLE objects)
target_compile_definitions(alfven_library PRIVATE ALFVEN_EXPORTS)

# From the layers' archives the linker takes only what is used, and so nothing of the program's.
add_library(alfven_shared SHARED $<TARGET_OBJECTS:alfven_library>)
target_link_libraries(alfven_shared PRIVATE alfven_library)
# A wheel cannot hold links, so its library has no version in its name.
if(NOT SKBUILD)
  set_target_properties(alfven_shared PROPERTIES VERSION ${PROJECT_VERSION} SOVERSION 0)
endif()

if(CMAKE_EXECUTABLE_FORMAT STREQUAL "ELF" AND CMAKE_OBJCOPY)
  # One object, in which all names but the header's are local.
  set(joined ${PROJECT_BINARY_DIR}/alfven.o)
  list(TRANSFORM layers REPLACE "(.+)" "$<TARGET_FILE:\\1>" OUTPUT_VARIABLE archives)
  add_custom_command(
    OUTPUT ${joined}
    COMMAND ${CMAKE_LINKER} -r -o ${joined} $<TARGET_OBJECTS:alfven_library>
            --start-group ${archives} --end-group
    COMMAND ${CMAKE_OBJCOPY} --localize-hidden ${joined}
    DEPENDS ${layers}
    COMMAND_EXPAND_LISTS VERBATIM)
  set(objects ${joined})
  # HDF5 and the drivers leave handlers for the exit, and the pool leaves devices open.
  target_link_options(alfven_shared PRIVATE LINKER:-z,nodelete)
endif()
add_library(alfven_static STATIC ${objects})
add_dependencies(alfven_static alfven_library)

set_target_properties(alfven_shared alfven_static PROPERTIES OUTPUT_NAME alfven LINKER_LANGUAGE C)
# MinGW would give the program the same import library.
set_target_properties(alfven PROPERTIES ARCHIVE_OUTPUT_NAME alfven_program)

# What a user of the static library must link, as files and flags: they have none of our targets.
function(alfven_flatten link)
  if(NOT TARGET ${link})
    if(NOT link MATCHES "^[-/$]|:")
      set(link -l${link})
    endif()
    list(APPEND alfven_private_libraries ${link})
  else()
    get_target_property(type ${link} TYPE)
    get_target_property(imported ${link} IMPORTED)
    if(imported AND NOT type STREQUAL "INTERFACE_LIBRARY")
      get_target_property(file ${link} LOCATION)
      list(APPEND alfven_private_libraries ${file})
    endif()
    get_target_property(inner ${link} INTERFACE_LINK_LIBRARIES)
    foreach(item IN LISTS inner)
      if(item)
        alfven_flatten(${item})
      endif()
    endforeach()
  endif()
  set(alfven_private_libraries ${alfven_private_libraries} PARENT_SCOPE)
endfunction()

foreach(link IN LISTS outside)
  alfven_flatten(${link})
endforeach()
list(FILTER alfven_private_libraries EXCLUDE REGEX "^\\$")
list(REMOVE_DUPLICATES alfven_private_libraries)
target_link_libraries(alfven_static INTERFACE ${alfven_private_libraries})
