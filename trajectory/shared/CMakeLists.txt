# What every strategy of this stage may use.
folder_library(trajectory_shared common_stage)
