/* Finding the library that belongs to a tool. */
#ifndef ATOMRT_TOOLS_INSTALLATION_H
#define ATOMRT_TOOLS_INSTALLATION_H

#ifdef _WIN32
#define LIBRARY_FILE "libatomic-1.dll"
#else
#define LIBRARY_FILE "libatomic.so.1"
#endif

/* The directory of that file. The caller frees it. */
char *find_runtime_directory(void);

#endif
