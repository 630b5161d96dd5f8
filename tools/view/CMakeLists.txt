# The viewer.
folder_library(tools_view tools_inspect common_web)
embed_files(tools_view EMBEDDED_PAGE ${CMAKE_CURRENT_SOURCE_DIR}/page/*)
