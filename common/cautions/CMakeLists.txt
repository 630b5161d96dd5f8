# Warnings about settings that are accepted, but will not do what the user may expect.
folder_library(common_cautions common_road)
