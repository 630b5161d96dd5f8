# Many drives, and their summary.
folder_library(tools_bench tools_sim common_hub)
