folder_library(bench sim)
