# The tables of tuning numbers. They are here, since the bridge reads the settings for every stage.
add_library(common_tuning INTERFACE)
target_include_directories(common_tuning INTERFACE ${CMAKE_CURRENT_SOURCE_DIR})
