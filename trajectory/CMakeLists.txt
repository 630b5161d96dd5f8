folder_library(trajectory common)
folder_program(overtake-trajectory trajectory)
