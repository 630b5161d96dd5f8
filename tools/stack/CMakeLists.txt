folder_library(stack sim record)
