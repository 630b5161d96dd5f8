# Readers of maps, settings and INI.
folder_library(common_files common_cautions PkgConfig::INIH)
embed_files(common_files EMBEDDED_MAPS ${PROJECT_SOURCE_DIR}/data/loop.csv ${PROJECT_SOURCE_DIR}/data/proving-ground.csv)
embed_files(common_files EMBEDDED_ROADS ${PROJECT_SOURCE_DIR}/data/roads/*.road)
