#pragma once

int command_bench(int argc, char **argv);
