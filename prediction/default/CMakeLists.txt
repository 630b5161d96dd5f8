# The default strategy.
folder_library(prediction_default common_stage)
