folder_library(bridge common PkgConfig::WEBSOCKETS PkgConfig::CJSON PkgConfig::INIH)
embed_files(bridge EMBEDDED_MAPS ${PROJECT_SOURCE_DIR}/data/loop.csv)
folder_program(overtake-bridge bridge)
