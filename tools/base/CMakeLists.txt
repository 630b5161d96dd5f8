folder_library(base bridge prediction behaviour trajectory)
