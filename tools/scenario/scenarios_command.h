#pragma once

int command_scenarios(int argc, char **argv);
