# The default strategy.
folder_library(trajectory_default trajectory_shared common_shield)
