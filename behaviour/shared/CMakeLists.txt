# What every strategy of this stage may use.
folder_library(behaviour_shared common_stage)
