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
    struct caller_state state = {.error = errno};
#ifndef __ANDROID__ /* which cannot cancel a thread */
    /* Without the thread library, the function may be a stub that reports nothing. */
    state.cancellation = PTHREAD_CANCEL_ENABLE;
    pthread_setcancelstate(PTHREAD_CANCEL_DISABLE, &state.cancellation);
#endif
    return state;
}

INLINE void end_calls(struct caller_state state)
{
#ifndef __ANDROID__
    pthread_setcancelstate(state.cancellation, &state.cancellation);
#endif
    errno = state.error;
}

#endif
