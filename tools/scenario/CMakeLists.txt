# Scenario files, and the script that plays one.
folder_library(tools_scenario tools_traffic common_files common_wire PkgConfig::COMPRESSION)
embed_files(tools_scenario EMBEDDED_SCENARIOS ${PROJECT_SOURCE_DIR}/data/scenarios/*.ini)
