# Builds pass.c against an installed Overtake.
cmake_minimum_required(VERSION 3.18)
project(pass LANGUAGES C)

find_package(overtake 1.0 REQUIRED)
add_executable(pass pass.c)
target_link_libraries(pass PRIVATE overtake::overtake m)
