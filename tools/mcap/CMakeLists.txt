# The MCAP file format.
folder_library(tools_mcap common_bus PkgConfig::COMPRESSION)
