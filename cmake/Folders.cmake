# Makes the library NAME from the C files of the current folder. It sees its own headers and
# those of the libraries listed after NAME, and no others: that keeps the stages apart. Those
# after the word PRIVATE are hidden from its own users.
function(folder_library name)
  file(GLOB sources CONFIGURE_DEPENDS *.c)
  list(FILTER sources EXCLUDE REGEX "/main\\.c$")
  add_library(${name} STATIC ${sources})
  target_include_directories(${name} PUBLIC ${CMAKE_CURRENT_SOURCE_DIR})
  target_link_libraries(${name} PUBLIC ${ARGN})
  # So that the same objects serve the programs and the shared library, which keeps what it needs.
  set_target_properties(${name} PROPERTIES POSITION_INDEPENDENT_CODE ON C_VISIBILITY_PRESET hidden)
  target_compile_options(${name} PRIVATE -ffunction-sections -fdata-sections)
endfunction()

# Makes the installed program NAME from the current folder's main.c and the libraries listed.
function(folder_program name)
  add_executable(${name} main.c)
  target_link_libraries(${name} PRIVATE ${ARGN})
  install(TARGETS ${name})
endfunction()

# Compiles the files that match the patterns into TARGET, as `const Embedded SYMBOL[]`, so that the
# programs need no data folder. See common/base/embedded.h.
function(embed_files target symbol)
  file(GLOB files CONFIGURE_DEPENDS ${ARGN})
  set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${files})
  set(rows "")
  foreach(file IN LISTS files)
    get_filename_component(name ${file} NAME)
    file(SIZE ${file} size)
    file(READ ${file} hex HEX)
    string(REGEX REPLACE "(..)" "0x\\1," bytes "${hex}")
    string(APPEND rows "{\"${name}\", (const char *)(const unsigned char[]){${bytes}0}, ${size}},\n")
  endforeach()
  set(source ${CMAKE_CURRENT_BINARY_DIR}/${symbol}.c)
  # The copy changes only if the text has. CMake 3.18's file(CONFIGURE) cannot take a semicolon.
  file(WRITE ${source}.new "#include \"embedded.h\"\nconst Embedded ${symbol}[] = {\n${rows}{0}};\n")
  configure_file(${source}.new ${source} COPYONLY)
  target_sources(${target} PRIVATE ${source})
endfunction()
