# Errors, text, flags, the log and units: nothing about driving.
folder_library(common_base m)
