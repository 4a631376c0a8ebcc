/* Start-up, and the two functions that compilers expect of the tests' own code. */
#include "board.h"

#include <stddef.h>

extern unsigned char data_image[], data_start[], data_end[], bss_end[];

__attribute__((used)) void *memcpy(void *to, const void *from, size_t size);
__attribute__((used)) void *memset(void *to, int byte, size_t size);

void *memcpy(void *to, const void *from, size_t size)
{
    while (size--)
        ((volatile unsigned char *)to)[size] = ((const unsigned char *)from)[size];
    return to;
}

void *memset(void *to, int byte, size_t size)
{
    while (size--)
        ((volatile unsigned char *)to)[size] = (unsigned char)byte;
    return to;
}

/* Runs no constructors: the library must not need one. */
__attribute__((used)) void start(void)
{
    memcpy(data_start, data_image, (uintptr_t)data_end - (uintptr_t)data_start);
    memset(data_end, 0, (uintptr_t)bss_end - (uintptr_t)data_end);
    board_exit(main() == 0);
}
