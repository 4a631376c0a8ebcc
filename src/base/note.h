/* How a copy of the library is recognised, by other copies and by the tools. Frozen. */
#ifndef ATOMRT_BASE_NOTE_H
#define ATOMRT_BASE_NOTE_H

/*
 * Each copy has an ELF note of this name and type. Its descriptor begins with two 32-bit distances
 * as linked, each from itself: to the struct copy, and to the module's ELF header.
 */
#define COPY_NOTE_NAME "atomrt"
#define COPY_NOTE_TYPE 1

#endif
