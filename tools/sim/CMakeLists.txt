# The headless simulator and its judge.
folder_library(tools_sim tools_base common_web PkgConfig::COMPRESSION)
embed_files(tools_sim EMBEDDED_SUMO ${CMAKE_CURRENT_SOURCE_DIR}/sumo_*.py)
embed_files(tools_sim EMBEDDED_SCENARIOS ${PROJECT_SOURCE_DIR}/data/scenarios/*.ini)
