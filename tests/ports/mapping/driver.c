/*
 * Makes every call once between two markers, for check.py to follow in an instruction trace. With
 * an argument it describes the calls instead, and says where the words of interest are.
 */
#include "conformance/calls.h"

#include "atomrt/atomrt.h"
#include "os/restart.h"
#include "table/routes.h"
#include "table/slots/announce.h"
#include "table/slots/gate.h"

#include <stdio.h>
#include <stdlib.h>

/* The six orders, lock-elision hints, GCC's __sync marker, and nonsense. */
static const int models[] = {0, 1, 2, 3, 4, 5, 0x10002, 0x20003, 0x8005, 99};
static const int failure_models[] = {RELAXED, ACQUIRE, SEQ_CST};

enum { LARGE = 264, LARGEST = 4200 };

static _Alignas(64) unsigned char object[LARGEST];
static _Alignas(64) unsigned char buffers[2][LARGEST];
static bool describing;

void trace_begin(void);
void trace_end(void);

/* The bodies differ, so that the compiler cannot merge the two. */
NOINLINE void trace_begin(void)
{
    compiler_barrier();
}

NOINLINE void trace_end(void)
{
    __asm__ volatile("nop" ::: "memory");
}

struct call {
    const char *name;
    const char *effect;
    size_t size;
    int model; /* -1 for __sync */
    int failure_model;
};

/* Every value is zero, so that a comparison matches unless it is told not to. */
#define TRACE(call, statement) \
    do { \
        if (describing) \
            printf("call %s %s %zu %s %d %d\n", (call).name, (call).effect, (call).size, \
                   atomrt_mechanism_name(atomrt_mechanism_for((call).size, object)), (call).model, \
                   (call).failure_model); \
        __builtin_memset(object, 0, 16); \
        __builtin_memset(buffers[1], 0, 16); \
        buffers[1][0] = (call).effect == mismatch; \
        trace_begin(); \
        statement; \
        trace_end(); \
    } while (0)

static const char mismatch[] = "mismatch";

static void trace_sized(const struct sized_call *sized, int model, int failure_model, bool matches)
{
    static const char *const effects[] = {"load", "swap", "match", "store", "swap", "add",
                                          "sub",  "and",  "or",    "xor",   "nand"};
    struct call call = {sized->name,
                        sized->effect < COUNT(effects) ? effects[sized->effect] : "extremum",
                        sized->effect == EFFECT_set_flag ? 1 : sized->width, model, failure_model};
    if (sized->answer == ANSWER_NOTHING)
        call.effect = "store";
    if (!matches)
        call.effect = mismatch;
    struct arguments arguments = {object, 0, !matches, buffers[1], model, failure_model, 0};
    TRACE(call, sized->call(&arguments));
}

static void trace_sized_calls(void)
{
    for (const struct sized_call *sized = sized_calls; sized < sized_calls + sized_call_count;
         sized++) {
        bool compares = sized->effect == EFFECT_compare;
        size_t orders = !sized->takes_order               ? 1
                        : sized->effect <= EFFECT_compare ? COUNT(models)
                                                          : 6;
        for (size_t i = 0; i < orders; i++)
            for (size_t j = 0; j < (compares && sized->takes_order ? COUNT(failure_models) : 1);
                 j++)
                for (int matches = !compares; matches <= 1; matches++)
                    trace_sized(sized, sized->takes_order ? models[i] : -1, failure_models[j],
                                matches);
    }
}

static void trace_generic_calls(size_t size, int model)
{
#define CALL(effect, failure) ((struct call){"generic", effect, size, model, failure})
    TRACE(CALL("load", 0), lib_load(size, object, buffers[1], model));
    TRACE(CALL("store", 0), lib_store(size, object, buffers[0], model));
    TRACE(CALL("swap", 0), lib_exchange(size, object, buffers[0], buffers[1], model));
    for (int failure = RELAXED; failure <= (size <= 16 ? ACQUIRE : RELAXED); failure += ACQUIRE) {
        TRACE(CALL("match", failure),
              lib_cas(size, object, buffers[1], buffers[0], model, failure));
        TRACE(CALL(mismatch, failure),
              lib_cas(size, object, buffers[1], buffers[0], model, failure));
    }
}

/* What a signal handler finds when it interrupts a store. */
static void trace_load_beside_a_write(int model)
{
    struct slot *slot = slot_of(object);
    size_t size = 32;
    slot->owner = port_thread_id();
    uintptr_t odd = begin_write(slot, object, size);
    TRACE(CALL("interrupting", 0), lib_load(size, object, buffers[1], model));
    end_write(slot, odd);
    slot->owner = OWNER_FREE;
}

#ifdef HAS_RESTARTABLE_TABLE
/* QEMU's user mode has no rseq, and one thread needs none. This replaces os/linux/restart.c's. */
const char *obstacle(void) __asm__("__wrap_atomrt_obstacle_to_restarts");
const char *obstacle(void)
{
    ((struct restart_area *)(port_thread_id() + (uintptr_t)restart_area_offset()))->cpu = 0;
    return getenv("ATOMRT_TEST_RESTARTABLE") ? NULL : "the test wants it";
}
#endif

/* A write of two steps, and one that takes the slot from a thread which has stopped. */
static void trace_jobs(int model)
{
    size_t size = LARGEST;
    TRACE(CALL("job", 0), lib_store(size, object, buffers[0], model));
    slot_of(object)->owner = port_thread_id() + SMALLEST_PAGE;
    TRACE(CALL("evicting", 0), lib_store(size, object, buffers[0], model));
    slot_of(object)->owner = OWNER_FREE;
}

/* The table's own store, which another instance calls, must keep an inline load whole too. */
static void trace_store_of_another_instance(void)
{
    size_t size = 16;
    int model = SEQ_CST;
    if (atomrt_mechanism_for(size, object) == ATOMRT_TABLE && port_is_loaded_inline(size, object))
        TRACE(CALL("store", 0), atomrt_table_routes[0].store(size, object, buffers[0], model));
}

static void trace_flag_and_fence(int model)
{
#define NAMED(name, effect, model) ((struct call){name, effect, 1, model, 0})
    TRACE(NAMED("thread_fence", "fence", model), lib_thread_fence(model));
    TRACE(NAMED("flag_set", "swap", model), lib_flag_set_explicit(object, model));
    TRACE(NAMED("flag_clear", "store", model), lib_flag_clear_explicit(object, model));
}

static void describe_places(void)
{
    struct slot *slot = slot_of(object);
#define PLACE(name, start, size) printf("place %s %zu %zu\n", name, (size_t)(start), (size_t)(size))
    PLACE("object", object, sizeof object);
    PLACE("owner", &slot->owner, sizeof slot->owner);
    PLACE("version", &slot->version, sizeof slot->version);
    PLACE("laps", &slot->laps, sizeof slot->laps);
    PLACE("waiters", &slot->wakeups, sizeof slot->wakeups + sizeof slot->standoff);
    PLACE("stage", &slot->job, slot->stage + STAGE_SIZE - (unsigned char *)&slot->job);
    PLACE("gate", &atomrt_gate, sizeof atomrt_gate);
    printf("features");
    for (size_t i = 0; atomrt_cpu_feature(i); i++)
        printf(" %s", atomrt_cpu_feature(i));
    printf("\nbackend %s\ntable %s\n", atomrt_backend(), atomrt_table_name());
}

int main(int argc, char **argv)
{
    static const size_t sizes[] = {1, 2, 3, 4, 6, 8, 12, 16, 24, 48, 64, 96, LARGE};
    (void)argv;
    describing = argc > 1;
    if (describing)
        describe_places();
    /* Detection and the slot's first use are not what is being checked. */
    lib_store(32, object, buffers[0], SEQ_CST);
    /* Nor is the trap that turns a vector unit on, or a takeover's patience. */
    lib_load(16, object, buffers[1], SEQ_CST);
    atomrt_prepare();

    trace_sized_calls();
    trace_store_of_another_instance();
    for (size_t i = 0; i < COUNT(models); i++)
        trace_flag_and_fence(models[i]);
    TRACE(NAMED("flag_set", "swap", SEQ_CST), lib_flag_set(object));
    TRACE(NAMED("flag_clear", "store", SEQ_CST), lib_flag_clear(object));
    TRACE(NAMED("synchronize", "fence", SEQ_CST), sync_synchronize());
    for (int model = RELAXED; model <= SEQ_CST; model++) {
        for (size_t i = 0; i < COUNT(sizes); i++)
            if (model != CONSUME && (sizes[i] <= 24 || model == RELAXED || model == SEQ_CST))
                trace_generic_calls(sizes[i], model);
        if (*atomrt_table_name() == 'r')
            trace_jobs(model);
        else
            trace_load_beside_a_write(model);
    }
    return 0;
}
