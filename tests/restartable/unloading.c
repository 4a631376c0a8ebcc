/* Uses a plugin's own instance, unloads it, and has the kernel look at the thread. */
#include "support/cases.h"

#include <dlfcn.h>
#include <signal.h>

static void do_nothing(int signal)
{
    (void)signal;
}

int main(int argc, char **argv)
{
    static _Alignas(64) uint64_t counter[4];
    REQUIRE(argc == 2);
    signal(SIGUSR1, do_nothing);
    for (uint64_t round = 1; round <= 200; round++) {
        void *plugin = dlopen(argv[1], RTLD_NOW);
        REQUIRE(plugin);
        ((void (*)(uint64_t *, unsigned long))dlsym(plugin, "plugin_count"))(counter, 2);
        REQUIRE(dlclose(plugin) == 0 && !dlopen(argv[1], RTLD_NOW | RTLD_NOLOAD));
        REQUIRE(raise(SIGUSR1) == 0 && counter[0] == 2 * round);
    }
    return 0;
}
