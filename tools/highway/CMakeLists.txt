# The road and the vehicles as the simulator has them. It shares no geometry with the planner.
folder_library(tools_highway common_messages)
