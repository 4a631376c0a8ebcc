/* The subcommands of atomrt(1). Each returns the exit status. */
#ifndef ATOMRT_TOOLS_COMMANDS_H
#define ATOMRT_TOOLS_COMMANDS_H

int run_program(char **arguments);
int describe_library(void);
int describe_program(const char *name);

#endif
