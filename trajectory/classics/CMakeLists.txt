# The well-known methods, to compare with.
folder_library(trajectory_classics trajectory_shared)
