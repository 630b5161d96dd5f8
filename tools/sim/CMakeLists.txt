folder_library(sim base PkgConfig::COMPRESSION)
embed_files(sim EMBEDDED_SUMO ${CMAKE_CURRENT_SOURCE_DIR}/sumo_traffic.py)
embed_files(sim EMBEDDED_SCENARIOS ${PROJECT_SOURCE_DIR}/data/scenarios/*.ini)
