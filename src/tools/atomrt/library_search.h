/*
 * How each C library's loader looks for a module. Every function here that returns bool says
 * whether the search is over, with the module found or with a file that the loader fails on.
 */
#ifndef ATOMRT_TOOLS_LIBRARY_SEARCH_H
#define ATOMRT_TOOLS_LIBRARY_SEARCH_H

#include "tools/atomrt/loader.h"

bool search_as_glibc(const struct process *process, struct module *module);
bool search_as_musl(const struct process *process, struct module *module);

/* The rest serves those two. These take `path` and `folder` over. */
bool try_file(const struct process *process, struct module *module, char *path,
              const char *found_by);
bool try_folder(const struct process *process, struct module *module, char *folder,
                const char *found_by);

/* The length of the $ORIGIN that `text` begins with, or 0. */
size_t origin_length(const char *text);

/* An entry of that module's run path as a path on this machine. The caller frees it. */
char *expand_origin(const char *entry, const struct process *process, size_t owner);

/* Empty if it is not set. This machine's environment says nothing about a sysroot. */
const char *loader_variable(const char *name);

#endif
