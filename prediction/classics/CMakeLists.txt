# The well-known methods, to compare with.
folder_library(prediction_classics common_stage)
