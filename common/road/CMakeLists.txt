# The road, motion along it, and the gaps that are safe.
folder_library(common_road common_messages)
