/* Linked into other projects' tests, to stop them if another libatomic was loaded. */
#include <stdlib.h>

extern const char *atomrt_version(void) __attribute__((weak));

static __attribute__((constructor)) void require_atomrt(void)
{
    if (!atomrt_version)
        abort();
}
