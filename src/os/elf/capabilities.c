#include "base/questions.h"

#if defined(HAVE_ELF_AUX_INFO) || defined(HAVE_GETAUXVAL) || defined(__linux__)

#include <errno.h>
#include <sys/auxv.h>

/* glibc 2.17 lacks the name. */
#if defined(__linux__) && !defined(AT_HWCAP2)
#define AT_HWCAP2 26
#endif

unsigned long atomrt_capabilities(enum capabilities which)
{
    int saved_errno = errno;
    int key = which == FIRST_CAPABILITIES ? AT_HWCAP : AT_HWCAP2;
    unsigned long word = 0;
#ifdef HAVE_ELF_AUX_INFO
    /* FreeBSD and OpenBSD number the bits as Linux does. */
    if (elf_aux_info(key, &word, sizeof word) != 0)
        word = 0;
#else
    word = getauxval((unsigned long)key);
#endif
    errno = saved_errno;
    return word;
}

#else

unsigned long atomrt_capabilities(enum capabilities which)
{
    (void)which;
    return 0;
}

#endif
