/* Sleeping, reading and writing are cancellation points. An atomic operation must not be one. */
#ifndef ATOMRT_OS_POSIX_CANCELLATION_H
#define ATOMRT_OS_POSIX_CANCELLATION_H

#include "base/base.h"

#include <errno.h>
#include <pthread.h>

struct caller_state {
    int error;
    int cancellation;
};

INLINE struct caller_state begin_calls(void)
{
    /* Without the thread library, the function may be a stub that reports nothing. */
    struct caller_state state = {errno, PTHREAD_CANCEL_ENABLE};
    pthread_setcancelstate(PTHREAD_CANCEL_DISABLE, &state.cancellation);
    return state;
}

INLINE void end_calls(struct caller_state state)
{
    pthread_setcancelstate(state.cancellation, &state.cancellation);
    errno = state.error;
}

#endif
