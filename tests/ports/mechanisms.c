/* Prints everything that the library decided about this CPU. */
#include "atomrt/atomrt.h"

#include <stdio.h>

int main(void)
{
    static _Alignas(64) char line[64];
    printf("%s:", atomrt_backend());
    for (size_t i = 0; atomrt_cpu_feature(i); i++)
        printf(" %s", atomrt_cpu_feature(i));
    for (size_t size = 1; size <= 17; size++) {
        printf("\n%zu ", size);
        for (size_t offset = 0; offset < sizeof line; offset++)
            putchar(*atomrt_mechanism_name(atomrt_mechanism_for(size, line + offset)));
    }
    putchar('\n');
    return 0;
}
