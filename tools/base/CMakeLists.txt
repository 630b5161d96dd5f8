# What several commands share.
folder_library(tools_base planner common_files common_bus PkgConfig::CJSON PkgConfig::MSGPACK)
