# The judge of a drive, and its scorecard.
folder_library(tools_judge tools_highway tools_base)
