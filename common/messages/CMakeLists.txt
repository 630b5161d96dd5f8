# The messages, the settings, and their encoding.
folder_library(common_messages common_base common_tuning PRIVATE PkgConfig::MSGPACK)
