/* Where the report goes: to standard output in one format, and for --save to a file in each. */
#ifndef ATOMRT_BENCH_OUTPUT_H
#define ATOMRT_BENCH_OUTPUT_H

#include "report.h"

/* So that a long run does not end in an error. Dies unless every file can be created anew. */
void check_files(const char *stem);

/* Dies if it cannot. It leaves standard output on the last file. */
void write_report(const struct report *report, enum format format, const char *stem);

#endif
