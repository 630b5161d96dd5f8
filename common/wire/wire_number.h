// Numbers as the simulator writes them: seven significant digits.
#pragma once

#include "text.h"

// The nearest such number. Printing it and reading it back gives the same double.
double wire_round(double value);

// Prints the value so rounded, as C# does: 909.48, 0.0312 or 2.995219E-06.
void wire_print(Buffer *out, double value);

// A coordinate of a reply: rounded likewise, but never more coarsely than to a millimetre.
double wire_round_coordinate(double value);
void wire_print_coordinate(Buffer *out, double value);

// The nearest float32, which is what the simulator holds.
double wire_narrow(double value);
