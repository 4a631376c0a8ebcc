/* A plugin that counts with whichever libatomic it was linked to. */
#include "support/abi.h"

void plugin_count(uint64_t *counter, unsigned long times);

static _Alignas(32) uint64_t own_counter[4];

void plugin_count(uint64_t *counter, unsigned long times)
{
    while (times--) {
        uint64_t seen[4];
        lib_load(sizeof seen, counter, seen, SEQ_CST);
        while (!lib_cas(sizeof seen, counter, seen, (uint64_t[4]){seen[0] + 1, 0, 0, seen[3] + 1},
                        SEQ_CST, SEQ_CST)) {
        }
    }
}

/* Runs before the constructor of an instance linked into this plugin. */
static void count_early(void)
{
    plugin_count(own_counter, 1);
}

#ifdef _WIN32
static void __stdcall on_loader_event(void *module, unsigned long event, void *reserved)
{
    enum { PROCESS_ATTACH = 1 };
    (void)module, (void)reserved;
    if (event == PROCESS_ATTACH)
        count_early();
}

__attribute__((section(".CRT$XLAA"), used)) static __typeof__(&on_loader_event) const early =
    on_loader_event;
#else
__attribute__((section(".init_array.00100"), used)) static void (*const early)(void) = count_early;
#endif

static __attribute__((destructor)) void count_late(void)
{
    plugin_count(own_counter, 1);
    if (own_counter[0] != 2)
        __builtin_trap();
}
