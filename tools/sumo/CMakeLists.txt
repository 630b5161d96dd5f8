# SUMO as the traffic.
folder_library(tools_sumo tools_highway tools_base)
embed_files(tools_sumo EMBEDDED_SUMO ${CMAKE_CURRENT_SOURCE_DIR}/sumo_*.py)
