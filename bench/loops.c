#include "loops.h"

static const struct models {
    int reading, writing, updating;
} models_of[] = {{__ATOMIC_RELAXED, __ATOMIC_RELAXED, __ATOMIC_RELAXED},
                 {__ATOMIC_ACQUIRE, __ATOMIC_RELEASE, __ATOMIC_ACQ_REL},
                 {__ATOMIC_SEQ_CST, __ATOMIC_SEQ_CST, __ATOMIC_SEQ_CST}};

/* Defines NAME, which repeats one of the five statements. CAS starts from a load, as callers do. */
#define DEFINE_LOOP(name, LOAD, STORE, EXCHANGE, CAS, ADD) \
    static NOINLINE void name(struct loop *loop, enum call call, unsigned count) \
    { \
        const struct models models = models_of[loop->work.strength]; \
        const size_t size = loop->work.object.size; \
        const function load = loop->calls.of[CALL_LOAD]; \
        const function chosen = loop->calls.of[call]; \
        void *const object = loop->object; \
        void *const seen = loop->seen; \
        unsigned turn = loop->turn; \
        const unsigned end = loop->turn += call == CALL_LOAD ? 0 : count; \
        (void)size; \
        switch (call) { \
        case CALL_LOAD: \
            while (count--) \
                LOAD; \
            break; \
        case CALL_STORE: \
            for (; turn != end; turn++) \
                STORE; \
            break; \
        case CALL_EXCHANGE: \
            for (; turn != end; turn++) \
                EXCHANGE; \
            break; \
        case CALL_CAS: \
            for (; turn != end; turn++) \
                for (LOAD; !(CAS);) { \
                } \
            break; \
        default: \
            for (; turn != end; turn++) \
                ADD; \
        } \
    }

#define VALUE loop->values[turn & 1]

DEFINE_LOOP(repeat_generic, ((generic_move *)load)(size, object, seen, models.reading),
            ((generic_move *)chosen)(size, object, VALUE, models.writing),
            ((generic_exchange *)chosen)(size, object, VALUE, seen, models.updating),
            ((generic_cas *)chosen)(size, object, seen, VALUE, models.updating, models.reading),
            (void)0)

#define SIZED(N) \
    DEFINE_LOOP(repeat_##N, *(uint##N *)seen = ((sized_load_##N *)load)(object, models.reading), \
                ((sized_store_##N *)chosen)(object, *(uint##N *)VALUE, models.writing), \
                ((sized_update_##N *)chosen)(object, *(uint##N *)VALUE, models.updating), \
                ((sized_cas_##N *)chosen)(object, seen, *(uint##N *)VALUE, models.updating, \
                                          models.reading), \
                ((sized_update_##N *)chosen)(object, 1, models.updating))
EACH_WIDTH(SIZED)

static void repeat(struct loop *loop, enum call call, unsigned count)
{
#define CASE(N) \
    case N: repeat_##N(loop, call, count); break;
    switch (width_of(loop->work.object)) {
        EACH_WIDTH(CASE)
    default: repeat_generic(loop, call, count);
    }
}

void run_loop(struct loop *loop, unsigned operations)
{
    unsigned reads = loop->work.read_percent;
    if (reads == 0 || reads == 100) {
        repeat(loop, reads ? CALL_LOAD : loop->work.call, operations);
        return;
    }
    /* Spreads the writes evenly: each one earns `reads` of credit, and a load costs the rest. */
    while (operations > 0) {
        unsigned loads = loop->read_credit / (100 - reads);
        if (loads == 0) {
            repeat(loop, loop->work.call, 1);
            loop->read_credit += reads;
            operations--;
            continue;
        }
        if (loads > operations)
            loads = operations;
        repeat(loop, CALL_LOAD, loads);
        loop->read_credit -= loads * (100 - reads);
        operations -= loads;
    }
}
