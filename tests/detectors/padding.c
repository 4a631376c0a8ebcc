/* Uninitialised padding and exact-size heap objects. With an argument, also a real overrun. */
#include "support/abi.h"

#include <stdlib.h>

int main(int argc, char **argv)
{
    (void)argv;
    for (size_t size = 2; size <= 300; size++) {
        /* Only the first byte of each is ever set; the rest stands for padding. */
        unsigned char *object = malloc(size);
        unsigned char *value = malloc(size);
        unsigned char *seen = malloc(size);
        value[0] = 1;
        lib_store(size, object, value, SEQ_CST);
        lib_load(size, object, seen, SEQ_CST);
        if (seen[0] != 1)
            abort();
        value[0] = 2;
        if (!lib_cas(size, object, seen, value, SEQ_CST, SEQ_CST) ||
            lib_cas(size, object, seen, value, SEQ_CST, SEQ_CST) || seen[0] != 2)
            abort();
        lib_exchange(size, object, value, seen, SEQ_CST);
        if (seen[0] != 2)
            abort();
#ifdef __SIZEOF_INT128__
        if (size == 16 && !lib_cas_16(object, value, *(u16 *)value, SEQ_CST, SEQ_CST))
            abort();
#endif
        if (argc > 1 && size == 96)
            lib_load(size, object + 8, seen, SEQ_CST);
        free(object);
        free(value);
        free(seen);
    }
    return 0;
}
