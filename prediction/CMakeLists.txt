folder_library(prediction common)
folder_program(overtake-prediction prediction)
