folder_library(common PkgConfig::ZMQ PkgConfig::MSGPACK m)
