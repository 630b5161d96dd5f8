# Many drives, and their summary.
folder_library(tools_bench tools_batch tools_client common_hub)
