# The search for a planner's collisions and stalls.
folder_library(tools_hunt tools_bench)
