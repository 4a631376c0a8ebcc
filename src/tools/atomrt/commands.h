/* The subcommands of atomrt(1). Each returns the exit status. */
#ifndef ATOMRT_TOOLS_COMMANDS_H
#define ATOMRT_TOOLS_COMMANDS_H

#include <stdbool.h>

int run_program(char **arguments, bool is_realtime);
int describe_library(void);
int describe_program(const char *name);

#endif
