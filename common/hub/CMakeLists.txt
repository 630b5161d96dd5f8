# The end of the bus that stages join. The bridge has one, and so has a replay.
folder_library(common_hub common_bus)
