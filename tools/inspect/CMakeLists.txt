# Judging a recording, and finding its moments.
folder_library(tools_inspect tools_record tools_judge)
