folder_library(view record)
embed_files(view EMBEDDED_PAGE ${CMAKE_CURRENT_SOURCE_DIR}/page/*)
