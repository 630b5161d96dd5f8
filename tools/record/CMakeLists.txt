# Recording a drive, and reading and replaying it.
folder_library(tools_record tools_sim common_hub PkgConfig::COMPRESSION Threads::Threads)
