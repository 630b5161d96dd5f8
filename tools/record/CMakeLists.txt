# Recording a drive, and reading a recording frame by frame.
folder_library(tools_record tools_mcap tools_base Threads::Threads)
