/*
 * Paths in the sysroot: an unpacked image, whose absolute paths and links start from its own top.
 * Every path that these functions return is this machine's, with the sysroot in front.
 */
#ifndef ATOMRT_TOOLS_SYSROOT_H
#define ATOMRT_TOOLS_SYSROOT_H

#include "tools/atomrt/names.h"

#include <stdbool.h>
#include <sys/types.h>

/* Dies if it is no folder. Until this is called, the sysroot is this machine itself. */
void use_sysroot(const char *folder);
bool has_sysroot(void);

/* The caller frees what these three return. The first takes a path as the image spells it. */
char *in_sysroot(const char *path);
/* Like realpath, but no link leads out of the sysroot. Opening the result reports any failure. */
char *follow_links(const char *path);
/* For a path from the user, who may spell it as this machine does or as the image does. */
char *locate(const char *path);

/* access and stat, with links followed within the sysroot. The mode is 0 if there is no file. */
bool can_access(const char *path, int how);
mode_t mode_of(const char *path);

/* The paths of a folder's entries that match a shell pattern, in order. Returns 0 or an errno. */
int list_folder(const char *folder, const char *pattern, struct names *paths);

/* The whole file and a null, or null. The caller frees it. */
char *read_file(const char *path, size_t *size);

#endif
