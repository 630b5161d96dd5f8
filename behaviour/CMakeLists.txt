folder_library(behaviour common)
folder_program(overtake-behaviour behaviour)
