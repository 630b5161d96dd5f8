# The well-known methods, to compare with.
folder_library(behaviour_classics behaviour_shared)
