#pragma once

int command_settings(int argc, char **argv);
