/*
 * Two workers count on one object while one of them now and then takes the count away by exchange.
 * What was added must equal what was taken plus what is left. Then they store and load whole
 * values.
 */
#include "sample.h"

#include "base/bytes.h"
#include "team.h"

#include <stdlib.h>
#include <string.h>

enum { THREADS = 2, DURATION_NS = 1000 * 1000, BATCH = 64, MODEL = __ATOMIC_SEQ_CST };

struct checker {
    struct calls calls;
    size_t size;
    size_t width;
    void *object;
    bool takes;
    bool stores;
    bool saw_torn;
    uint64_t balance;
    _Alignas(64) unsigned char seen[LARGEST_SIZE];
    unsigned char next[LARGEST_SIZE];
};

/* Makes one call, with its operand in `next` and its result in `seen`. */
static bool make_call(struct checker *self, enum call call)
{
    function chosen = self->calls.of[call];
    void *object = self->object;
#define CASE(N) \
    if (self->width == (N)) { \
        uint##N operand = *(uint##N *)self->next; \
        if (call == CALL_CAS) \
            return ((sized_cas_##N *)chosen)(object, self->seen, operand, MODEL, MODEL); \
        if (call == CALL_STORE) \
            ((sized_store_##N *)chosen)(object, operand, MODEL); \
        else \
            *(uint##N *)self->seen = call == CALL_LOAD \
                                         ? ((sized_load_##N *)chosen)(object, MODEL) \
                                         : ((sized_update_##N *)chosen)(object, operand, MODEL); \
        return true; \
    }
    EACH_WIDTH(CASE)
    if (call == CALL_CAS)
        return ((generic_cas *)chosen)(self->size, object, self->seen, self->next, MODEL, MODEL);
    if (call == CALL_EXCHANGE)
        ((generic_exchange *)chosen)(self->size, object, self->next, self->seen, MODEL);
    else
        ((generic_move *)chosen)(self->size, object, call == CALL_LOAD ? self->seen : self->next,
                                 MODEL);
    return true;
}

/* The count is the whole object if that is an integer, or else an integer at its start. */
static size_t count_width(size_t size)
{
    return width_of((struct extent){size, 0}) ? size : size < 4 ? 2 : 4;
}

static uint64_t count_in(const struct checker *self, const void *value)
{
    return (uint64_t)read_value(count_width(self->size), value);
}

static void set_next(struct checker *self, uint64_t count)
{
    write_aligned(count_width(self->size), self->next, count);
}

static void count_once(struct checker *self, unsigned step)
{
    if (self->takes && step % 4 == 3) {
        set_next(self, 0);
        make_call(self, CALL_EXCHANGE);
        self->balance -= count_in(self, self->seen);
        return;
    }
    self->balance++;
    if (self->calls.of[CALL_ADD] && step % 2) {
        set_next(self, 1);
        make_call(self, CALL_ADD);
        return;
    }
    make_call(self, CALL_LOAD);
    do
        set_next(self, count_in(self, self->seen) + 1);
    while (!make_call(self, CALL_CAS));
}

static void store_and_load(struct checker *self, unsigned step)
{
    memset(self->next, (int)(2 * step + self->takes + 1), self->size);
    make_call(self, CALL_STORE);
    make_call(self, CALL_LOAD);
    if (!is_whole(self->seen, self->size))
        self->saw_torn = true;
}

static void check_for_a_while(void *item)
{
    struct checker *self = item;
    int64_t deadline = now_ns() + DURATION_NS;
    do
        for (unsigned step = 0; step < BATCH; step++)
            (self->stores ? store_and_load : count_once)(self, step);
    while (now_ns() < deadline);
}

enum verdict verify(enum workers workers, struct extent extent, struct calls calls)
{
    size_t size = extent.size;
    struct checker *checkers = allocate_for(workers, THREADS * sizeof *checkers);
    unsigned char *room = allocate_for(workers, extent.offset + size + LOCK_ROOM);
    void *object = room + extent.offset;
    for (unsigned i = 0; i < THREADS; i++)
        checkers[i] = (struct checker){
            .calls = calls, .size = size, .width = width_of(extent), .object = object, .takes = i};
    if (!run_team(workers, check_for_a_while, checkers, sizeof *checkers, THREADS, DURATION_NS))
        return VERDICT_HUNG;
    uint64_t lost = checkers[0].balance + checkers[1].balance - count_in(checkers, object);

    checkers[0].stores = checkers[1].stores = true;
    if (!run_team(workers, check_for_a_while, checkers, sizeof *checkers, THREADS, DURATION_NS))
        return VERDICT_HUNG;
    bool torn = checkers[0].saw_torn || checkers[1].saw_torn;
    free_for(workers, room);
    free_for(workers, checkers);
    return truncate_to(count_width(size), lost) ? VERDICT_LOST_UPDATES
           : torn                               ? VERDICT_TORN
                                                : VERDICT_OK;
}
