folder_library(stack view)
