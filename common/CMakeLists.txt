folder_library(common PkgConfig::ZMQ PkgConfig::MSGPACK Threads::Threads m)
