// The subcommands that listen to a running stack.
#pragma once

int command_record(int argc, char **argv);
int command_echo(int argc, char **argv);
