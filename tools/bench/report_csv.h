// A row for each run.
#pragma once

#include "result.h"

void report_csv_print(const Results *results, bool timing);
