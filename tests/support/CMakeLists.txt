folder_library(support bench record)
target_compile_definitions(support PRIVATE OUTSIDE_DATA="${PROJECT_SOURCE_DIR}/../shared/data")
