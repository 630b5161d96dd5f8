# How all our C is compiled, for the programs and for the Python package alike.
if(NOT CMAKE_SYSTEM_NAME STREQUAL Linux)
  message(FATAL_ERROR "Overtake builds only on Linux; use Docker instead, as docs/install.md shows")
endif()

if(NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE Release)
endif()
# Assertions guard against misuse and cost little, so they stay in.
set(CMAKE_C_FLAGS_RELEASE "-O3 -g")
set(CMAKE_C_STANDARD 11)
set(CMAKE_C_STANDARD_REQUIRED ON)
set(CMAKE_C_EXTENSIONS OFF)

add_compile_definitions(_GNU_SOURCE OVERTAKE_VERSION="${PROJECT_VERSION}")
# Without fused multiply-add, a drive gives the same bits on every processor.
add_compile_options(-Wall -Wextra -Wpedantic -Wshadow -Wstrict-prototypes -Wvla
                    -Wno-missing-field-initializers -ffp-contract=off -fno-math-errno)
