# The simulator's protocol, both ways.
folder_library(common_wire common_messages PRIVATE PkgConfig::CJSON)
