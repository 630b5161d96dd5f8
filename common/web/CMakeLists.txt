# The WebSocket server of the bridge and the viewer.
folder_library(common_web common_messages PkgConfig::WEBSOCKETS)
