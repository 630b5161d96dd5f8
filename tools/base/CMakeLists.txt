# What several commands share.
folder_library(tools_base bridge_drive prediction behaviour trajectory common_files common_bus
               PkgConfig::CJSON PkgConfig::MSGPACK)
