/* Usage: integers LIBRARY LIBRARY. Both count in one 8-byte integer, and the first one leads. */
#include "support/cases.h"

#include <dlfcn.h>

enum { TIMES = 200000 };

static const u8 step = (u8)1 << 32 | 1;
static _Alignas(8) u8 counter;
static __typeof__(lib_fetch_add_8) *adders[2];

static void count(size_t index)
{
    for (int i = 0; i < TIMES; i++)
        REQUIRE(adders[index % 2](&counter, step, RELAXED) % step == 0);
}

int main(int argc, char **argv)
{
    REQUIRE(argc == 3);
    for (size_t i = 0; i < COUNT(adders); i++) {
        void *library = dlopen(argv[1 + i], RTLD_NOW | RTLD_LOCAL);
        REQUIRE(library && (adders[i] = dlsym(library, "__atomic_fetch_add_8")));
    }
    REQUIRE(adders[0] != adders[1]);
    run_together(4, count);
    return counter != step * 4 * TIMES;
}
