# Publishing a recording again, or checking the stages against it.
folder_library(tools_replay tools_record common_hub)
