#include "driver.h"

#include "core/integer.h"

enum { DEFAULT_RETRIES = 1 << 20, LONG_WAIT = 256 /* polls */ };

#if SYSTEM_IS_HOSTED
#include <errno.h>
#include <sched.h>
#include <time.h>

#define DEFAULT_TIMEOUT 10000000000U

static uint64_t default_time(uint64_t polls)
{
    struct timespec now;
    (void)polls;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (uint64_t)now.tv_sec * 1000000000U + (uint64_t)now.tv_nsec;
}

/* In the end it sleeps, because under SCHED_FIFO yielding would not let the lock's holder run. */
static void default_idle(uint64_t polls)
{
    enum { SPINS = 64, NAP_NS = 50 * 1000 };
    if (polls < SPINS)
        port_pause();
    else if (polls < LONG_WAIT)
        sched_yield();
    else
        nanosleep(&(struct timespec){.tv_nsec = NAP_NS}, NULL);
}
#define KEEPING_ERRNO(statement) \
    int saved_errno = errno; \
    statement; \
    errno = saved_errno
#else
#define DEFAULT_TIMEOUT (1U << 24)
#define default_time(polls) (polls)
#define default_idle(polls) compiler_barrier()
#define KEEPING_ERRNO(statement) statement
#endif

void atomrt_bus_prepare(struct bus *bus, size_t size, const struct atomrt_bus_limits *limits,
                        void *context)
{
    clear_bytes(bus, size);
    copy_bytes(&bus->limits, limits, sizeof *limits);
    bus->context = context;
    if (!limits->timeout)
        bus->limits.timeout = DEFAULT_TIMEOUT;
    if (!limits->retries)
        bus->limits.retries = DEFAULT_RETRIES;
}

void atomrt_bus_fence(void)
{
    port_fence(ORDER_SEQ_CST);
}

static bool try_step(struct bus *bus, bus_step *step, void *job, enum atomrt_bus_status *status)
{
    /* Acquire and release hand the driver's state and the transport from thread to thread. */
    if (integer_update_4(OP_SWAP, &bus->lock, 1, __ATOMIC_ACQUIRE, OLD_VALUE) != 0)
        return false;
    bool finished = step(bus, job, status);
    integer_store_4(&bus->lock, 0, __ATOMIC_RELEASE);
    return finished;
}

/* A caller that has begun to sleep would otherwise lose to busy ones until its time was up. */
static enum atomrt_bus_status repeat_step(struct bus *bus, bus_step *step, void *job)
{
    enum atomrt_bus_status status = ATOMRT_BUS_TIMEOUT;
    uint64_t start = 0;
    uint64_t polls = 0;
    /* Relaxed, like every use of the count: it affects only who goes first. */
    bool gives_way = integer_load_4(&bus->slow_callers, __ATOMIC_RELAXED) != 0;
    for (bool is_late = false; gives_way || !try_step(bus, step, job, &status);) {
        if (is_late) {
            status = ATOMRT_BUS_TIMEOUT;
            break;
        }
        uint64_t now = bus->limits.now ? bus->limits.now(bus->context) : default_time(polls);
        if (polls == 0)
            start = now;
        /* One more look follows, since this thread may have been stopped while its answer came. */
        is_late = now - start >= bus->limits.timeout;
        if (bus->limits.idle)
            bus->limits.idle(bus->context);
        else
            default_idle(polls);
        if (++polls == LONG_WAIT)
            integer_update_4(OP_ADD, &bus->slow_callers, 1, __ATOMIC_RELAXED, OLD_VALUE);
        gives_way = gives_way && !is_late && polls < LONG_WAIT &&
                    integer_load_4(&bus->slow_callers, __ATOMIC_RELAXED) != 0;
    }
    if (polls >= LONG_WAIT)
        integer_update_4(OP_SUB, &bus->slow_callers, 1, __ATOMIC_RELAXED, OLD_VALUE);
    return status;
}

enum atomrt_bus_status atomrt_bus_poll(struct bus *bus, bus_step *step, void *job)
{
    /* The request follows this thread's earlier accesses, and its later ones follow the answer. */
    atomrt_bus_fence();
    KEEPING_ERRNO(enum atomrt_bus_status status = repeat_step(bus, step, job));
    atomrt_bus_fence();
    return status;
}

/* Release and acquire: whoever takes over sees that the waiter has finished with its request. */
void atomrt_bus_raise(uint32_t *flag)
{
    integer_store_4(flag, 1, __ATOMIC_RELEASE);
}

bool atomrt_bus_take(uint32_t *flag)
{
    return integer_update_4(OP_SWAP, flag, 0, __ATOMIC_ACQUIRE, OLD_VALUE);
}

struct mailbox *atomrt_bus_claim_mailbox(struct mailbox *boxes, unsigned count, unsigned *next)
{
    for (unsigned tried = 0; tried < count; tried++) {
        struct mailbox *box = &boxes[*next];
        *next = *next + 1 < count ? *next + 1 : 0;
        if (box->state == BOX_FREE ||
            (box->state == BOX_ANSWERED && atomrt_bus_take(&box->is_abandoned))) {
            box->state = BOX_WAITING;
            box->status = ATOMRT_BUS_OK;
            return box;
        }
    }
    return NULL;
}

bool atomrt_bus_collect(struct mailbox *box, void *old, enum atomrt_bus_status *status)
{
    if (!box || box->state != BOX_ANSWERED)
        return false;
    *status = box->status;
    if (old && *status == ATOMRT_BUS_OK)
        copy_bytes(old, box->old, box->size);
    box->state = BOX_FREE;
    return true;
}
