# The default strategy.
folder_library(behaviour_default behaviour_shared)
