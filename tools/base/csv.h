// CSV that is safe to open in a spreadsheet.
#pragma once

// Prints text in quotes. An apostrophe before it keeps it from being run as a formula.
void csv_print_text(const char *text);
