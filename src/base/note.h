/* How an instance of the library is recognised, by other instances and by the tools. Frozen. */
#ifndef ATOMRT_BASE_NOTE_H
#define ATOMRT_BASE_NOTE_H

/*
 * Each instance has an ELF note of this name and type. Its descriptor begins with two 32-bit
 * distances as linked, each from itself: to the struct instance, and to the module's ELF header.
 */
#define INSTANCE_NOTE_NAME "atomrt"
#define INSTANCE_NOTE_TYPE 1

#endif
