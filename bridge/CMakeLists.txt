add_subdirectory(drive)
add_subdirectory(options)

# The process. Nothing outside this folder uses it.
folder_library(bridge bridge_options common_files common_web)
folder_program(overtake-bridge bridge)
