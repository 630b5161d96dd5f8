folder_library(record sim PkgConfig::COMPRESSION Threads::Threads)
