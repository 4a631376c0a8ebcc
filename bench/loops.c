#include "loops.h"

static const struct models {
    int reading, writing, updating;
} models_of[] = {{__ATOMIC_RELAXED, __ATOMIC_RELAXED, __ATOMIC_RELAXED},
                 {__ATOMIC_ACQUIRE, __ATOMIC_RELEASE, __ATOMIC_ACQ_REL},
                 {__ATOMIC_SEQ_CST, __ATOMIC_SEQ_CST, __ATOMIC_SEQ_CST}};

/* What the statements use, besides `object`. */
#define OPERANDS \
    const struct models models = models_of[loop->work.strength]; \
    __attribute__((unused)) const size_t size = loop->work.object.size; \
    const function load = loop->calls.of[CALL_LOAD]; \
    const function chosen = loop->calls.of[call]; \
    void *const seen = loop->seen; \
    unsigned turn = (unsigned)loop->turn

/* Defines NAME, which repeats one of the five statements. CAS starts from a load, as callers do. */
#define DEFINE_LONE_LOOP(name, LOAD, STORE, EXCHANGE, CAS, ADD) \
    static NOINLINE void name(struct loop *loop, enum call call, unsigned count) \
    { \
        OPERANDS; \
        void *const object = loop->object; \
        const unsigned end = (unsigned)(loop->turn += call == CALL_LOAD ? 0 : count); \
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

/* The same for an array, whose picks say when to load instead. */
#define DEFINE_ARRAY_LOOP(name, LOAD, STORE, EXCHANGE, CAS, ADD) \
    static NOINLINE void name(struct loop *loop, enum call call, unsigned count) \
    { \
        OPERANDS; \
        const struct pick *pick = loop->picks + loop->next_pick; \
        for (const struct pick *end = pick + count; pick < end; pick++) { \
            void *const object = object_at(loop, pick->index); \
            if (!pick->writes) { \
                LOAD; \
                continue; \
            } \
            if (call == CALL_CAS) \
                for (LOAD; !(CAS);) { \
                } \
            else if (call == CALL_STORE) \
                STORE; \
            else if (call == CALL_EXCHANGE) \
                EXCHANGE; \
            else \
                ADD; \
            turn++; \
        } \
        loop->turn += turn - (unsigned)loop->turn; \
    }

#define DEFINE_LOOPS(name, ...) \
    DEFINE_LONE_LOOP(name, __VA_ARGS__) \
    DEFINE_ARRAY_LOOP(name##_in_array, __VA_ARGS__)

#define VALUE loop->values[turn & 1]

DEFINE_LOOPS(repeat_generic, ((generic_move *)load)(size, object, seen, models.reading),
             ((generic_move *)chosen)(size, object, VALUE, models.writing),
             ((generic_exchange *)chosen)(size, object, VALUE, seen, models.updating),
             ((generic_cas *)chosen)(size, object, seen, VALUE, models.updating, models.reading),
             (void)0)

#define SIZED(N) \
    DEFINE_LOOPS(repeat_##N, *(uint##N *)seen = ((sized_load_##N *)load)(object, models.reading), \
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

static void follow_picks(struct loop *loop, unsigned operations)
{
    while (operations > 0) {
        size_t left = loop->pick_count - loop->next_pick;
        unsigned count = operations < left ? operations : (unsigned)left;
#define ARRAY_CASE(N) \
    case N: repeat_##N##_in_array(loop, loop->work.call, count); break;
        switch (width_of(loop->work.object)) {
            EACH_WIDTH(ARRAY_CASE)
        default: repeat_generic_in_array(loop, loop->work.call, count);
        }
        loop->next_pick = count == left ? 0 : loop->next_pick + count;
        operations -= count;
    }
}

void run_loop(struct loop *loop, unsigned operations)
{
    if (has_array(&loop->work)) {
        follow_picks(loop, operations);
        return;
    }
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
