#pragma once

int command_hunt(int argc, char **argv);
