# The drive and the three stages in one process. The tools link this, and so does the library.
folder_library(planner bridge_drive prediction behaviour trajectory)
add_subdirectory(api)
