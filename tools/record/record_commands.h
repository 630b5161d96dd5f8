// The subcommands that make and read recordings.
#pragma once

int command_record(int argc, char **argv);
int command_echo(int argc, char **argv);
int command_replay(int argc, char **argv);
int command_inspect(int argc, char **argv);
