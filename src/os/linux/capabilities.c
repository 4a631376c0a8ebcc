#include "base/questions.h"

#include <errno.h>
#include <sys/auxv.h>

unsigned long atomrt_capabilities(enum capabilities which)
{
    /* Spelled out for the headers of glibc 2.17. */
    enum { AT_SECOND_CAPABILITIES = 26 };
    int saved_errno = errno;
    unsigned long word = getauxval(which == FIRST_CAPABILITIES ? AT_HWCAP : AT_SECOND_CAPABILITIES);
    errno = saved_errno;
    return word;
}
