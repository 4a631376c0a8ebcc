#ifndef ATOMRT_BENCH_LINUX_RETRY_H
#define ATOMRT_BENCH_LINUX_RETRY_H

#include <errno.h>
#include <sys/types.h>

/* A system call's result, once no signal has interrupted it. Only glibc has such a macro. */
#define UNINTERRUPTED(call) \
    ({ \
        ssize_t result; \
        while ((result = (call)) < 0 && errno == EINTR) \
            continue; \
        result; \
    })

#endif
