# What a stage and a strategy are.
folder_library(common_stage common_road)
