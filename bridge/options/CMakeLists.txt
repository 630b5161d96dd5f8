# The bridge's own flags, which `overtake up` takes too.
folder_library(bridge_options bridge_drive common_hub)
