# The drivers of the simulator's other cars.
folder_library(tools_traffic tools_highway)
