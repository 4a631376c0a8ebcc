/* The default section, for one core in privileged mode. */
#include "section/pair.h"

#if SECTION_IS(mask)
#if MASK_IS_REPLACEABLE
#define DEFAULT_PAIR __attribute__((weak)) EXPORT
#else
#define DEFAULT_PAIR EXPORT
#endif

uintptr_t atomrt_enter_by_mask(void)
{
    return mask_and_check();
}

__attribute__((alias("atomrt_enter_by_mask"))) DEFAULT_PAIR uintptr_t atomrt_enter_critical(void);

DEFAULT_PAIR void atomrt_leave_critical(uintptr_t state)
{
    port_restore_interrupts(state);
}
#endif
