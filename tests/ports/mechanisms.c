/*
 * Prints everything that the library decided about this CPU. With an argument it loads the widest
 * integer from read-only memory instead.
 */
#include "atomrt/atomrt.h"
#include "support/abi.h"

#include <stdio.h>

static bool loads_a_constant(void)
{
    static const _Alignas(16) widest constant = 7;
    widest value = 0;
    lib_load(sizeof value, (void *)&constant, &value, SEQ_CST);
    return value == 7 && WIDEST(lib_load)((void *)&constant, SEQ_CST) == 7;
}

int main(int argc, char **argv)
{
    (void)argv;
    if (argc > 1)
        return !loads_a_constant();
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
