/* Linked into other projects' tests, to stop them if another libatomic was loaded. */
#include <stdlib.h>

#ifdef _WIN32
#include <windows.h>
#define atomrt_version GetProcAddress(LoadLibraryA("libatomic-1.dll"), "atomrt_version")
#else
extern const char *atomrt_version(void) __attribute__((weak));
#endif

static __attribute__((constructor)) void require_atomrt(void)
{
    if (!atomrt_version)
        abort();
}
