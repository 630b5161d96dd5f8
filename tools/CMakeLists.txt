add_subdirectory(base)
add_subdirectory(sim)
add_subdirectory(bench)
folder_program(overtake bench)
