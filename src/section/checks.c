/* What happens when a section turns out not to exclude. */
#include "section/pair.h"

/* A loop and not a trap, so that a debugger finds the program here, with its caller. */
__attribute__((weak)) NOINLINE EXPORT void atomrt_cannot_mask(void)
{
    for (;;)
        __asm__ volatile("");
}

#if CHECKS_MASKING
/* Notices a second core, an interrupt that cannot be masked or a faulty pair, once two overlap. */
void atomrt_check_section(bool is_entered)
{
    static volatile bool was_entered;
    if (was_entered == is_entered)
        atomrt_cannot_mask();
    was_entered = is_entered;
}
#endif
