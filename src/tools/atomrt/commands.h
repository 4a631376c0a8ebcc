/* The subcommands of atomrt(1). Each returns the exit status. */
#ifndef ATOMRT_TOOLS_COMMANDS_H
#define ATOMRT_TOOLS_COMMANDS_H

#include <stdbool.h>
#include <stddef.h>

struct options {
    bool is_realtime;
    bool shares; /* ATOMRT_SHARE is set, by --share or from outside */
    bool removes;
    bool as_json;
    const char *output; /* null for standard error */
    size_t most_sites;
};

int run_program(char **arguments, const struct options *options);
int trace_program(char **arguments, const struct options *options);
int describe_library(const struct options *options);
int describe_files(char **names, const struct options *options);
int list_tables(void);
int remove_tables(char **names);

#endif
