# ZeroMQ, its keys, and the loop that makes a process of a stage.
folder_library(common_bus common_stage PkgConfig::ZMQ Threads::Threads)
