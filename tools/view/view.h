#pragma once

enum { VIEW_PORT = 8567 };

// The usual port if it is free, and otherwise any.
int view_choose_port(const char *host);

int command_view(int argc, char **argv);
