# Keeps a verified way to stop, whatever the stages do.
folder_library(common_shield common_road)
