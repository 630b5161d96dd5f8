#pragma once

int command_inspect(int argc, char **argv);
