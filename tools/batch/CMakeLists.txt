# Many runs: side by side, in shards, and saved so that they can be resumed.
folder_library(tools_batch tools_base)
