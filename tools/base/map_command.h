#pragma once

int command_map(int argc, char **argv);
