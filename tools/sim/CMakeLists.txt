folder_library(sim base PkgConfig::COMPRESSION)
embed_files(sim EMBEDDED_SCENARIOS ${PROJECT_SOURCE_DIR}/data/scenarios/*.ini)
