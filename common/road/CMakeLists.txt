# The road, motion along it, and the safety rule.
folder_library(common_road common_messages)
