#include "conformance.h"

enum { LINE = 64, MARGIN = 24, MOST_REPORTS = 20 };
enum generic_call {
    LOAD,
    STORE,
    EXCHANGE,
    EXCHANGE_IN_PLACE,
    CAS_MATCH,
    CAS_MISMATCH,
    GENERIC_CALLS
};

/* The six orders, two with lock-elision hints, GCC's __sync marker, and nonsense. */
static const int models[] = {0, 1, 2, 3, 4, 5, (int)0x10002, (int)0x20003, (int)0x8005, 99, -1};

/* The operation being checked. */
struct step {
    struct conformance *suite;
    const char *name;
    size_t size;
    size_t offset;
    int model;
};

static uint32_t random_below(struct conformance *suite, size_t limit)
{
    return limit ? next_random(&suite->seed) % (uint32_t)limit : 0;
}

static void copy(unsigned char *to, const unsigned char *from, size_t size)
{
    for (size_t i = 0; i < size; i++)
        to[i] = from[i];
}

static bool equal(const unsigned char *left, const unsigned char *right, size_t size)
{
    unsigned char difference = 0;
    for (size_t i = 0; i < size; i++)
        difference |= left[i] ^ right[i];
    return difference == 0;
}

static void scramble(struct conformance *suite, unsigned char *bytes, size_t size)
{
    uint32_t state = next_random(&suite->seed);
    for (size_t i = 0; i < size; i++) {
        state = state * 1664525U + 1013904223U;
        bytes[i] = (unsigned char)(state >> 24);
    }
}

static void expect(const struct step *step, bool holds)
{
    step->suite->checks++;
    if (!holds && step->suite->failures++ < MOST_REPORTS)
        step->suite->report(step->name, step->size, step->offset, step->model);
}

/* The object and its neighbours match the model. */
static void expect_memory(const struct step *step)
{
    struct conformance *suite = step->suite;
    size_t first = step->offset > MARGIN ? step->offset - MARGIN : 0;
    size_t end = step->offset + step->size + MARGIN;
    size_t length = (end < suite->size ? end : suite->size) - first;
    expect(step, equal(suite->view + first, suite->model + first, length));
    copy(suite->view + first, suite->model + first, length);
}

static bool accepted(const struct step *step, enum effect effect)
{
    struct conformance *suite = step->suite;
    return !suite->accepts || suite->accepts(effect, step->size, suite->objects + step->offset);
}

static int any_model(struct conformance *suite)
{
    return models[random_below(suite, COUNT(models))];
}

static void check_generic(struct step step, enum generic_call call)
{
    static const char *const names[] = {
        "load", "store", "exchange", "exchange in place", "matching CAS", "failing CAS"};
    struct conformance *suite = step.suite;
    size_t size = step.size;
    enum effect effect = call == LOAD        ? EFFECT_keep
                         : call >= CAS_MATCH ? EFFECT_compare
                                             : EFFECT_replace;
    if (!accepted(&step, effect) || (call == CAS_MISMATCH && size == 0))
        return;
    step.name = names[call];
    unsigned char *object = suite->objects + step.offset;
    unsigned char *model = suite->model + step.offset;
    unsigned char *desired = suite->buffers[0] + suite->size - size;
    unsigned char *other = suite->buffers[1] + suite->size - size;
    scramble(suite, desired, size);
    other[-1] = 0xa5;

    switch (call) {
    case LOAD: lib_load(size, object, other, step.model); break;
    case STORE: lib_store(size, object, desired, step.model); break;
    case EXCHANGE: lib_exchange(size, object, desired, other, step.model); break;
    case EXCHANGE_IN_PLACE:
        copy(other, desired, size);
        lib_exchange(size, object, other, other, step.model);
        break;
    default:
        copy(other, model, size);
        if (call == CAS_MISMATCH)
            other[random_below(suite, size)] ^= (unsigned char)(1U << random_below(suite, 8));
        expect(&step, lib_cas(size, object, other, desired, step.model, any_model(suite)) ==
                          (call == CAS_MATCH));
    }
    expect(&step, other[-1] == 0xa5 && (call == STORE || equal(other, model, size)));
    if (call != LOAD && call != CAS_MISMATCH)
        copy(model, desired, size);
    expect_memory(&step);
}

/* Byte 0 is the least significant, whatever the CPU's byte order. */
static size_t place_of(size_t byte, size_t width)
{
    return __BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__ ? byte : width - 1 - byte;
}

static widest to_integer(const unsigned char *bytes, size_t width)
{
    widest value = 0;
    for (size_t i = width; i-- > 0;)
        value = value << 8 | bytes[place_of(i, width)];
    return value;
}

static void to_bytes(unsigned char *bytes, size_t width, widest value)
{
    for (size_t i = 0; i < width; i++, value >>= 8)
        bytes[place_of(i, width)] = (unsigned char)value;
}

/* Half the bytes are ones at which carries and signs go wrong. */
static widest random_integer(struct conformance *suite, size_t width)
{
    static const unsigned char edges[] = {0x00, 0xff, 0x7f, 0x80};
    bool at_edges = random_below(suite, 2);
    widest value = 0;
    for (size_t i = 0; i < width; i++)
        value = value << 8 | (at_edges ? edges[random_below(suite, 4)] : random_below(suite, 256));
    return value;
}

static void check_sized(struct step step, const struct sized_call *call, bool matching)
{
    struct conformance *suite = step.suite;
    size_t width = step.size = call->effect == EFFECT_set_flag ? 1 : call->width;
    if (!accepted(&step, call->effect))
        return;
    step.name = call->name;
    unsigned char *model = suite->model + step.offset;
    if (call->effect == EFFECT_set_flag)
        suite->view[step.offset] = *model = matching ? SET_FLAG : 0;
    widest old = to_integer(model, width);

    struct arguments a;
    a.object = suite->objects + step.offset;
    a.operand = random_integer(suite, width);
    a.expected = matching ? old : old ^ (widest)1 << random_below(suite, 8 * width);
    a.expected_buffer = suite->buffers[1] + suite->size - width;
    a.model = step.model;
    a.failure_model = any_model(suite);
    a.stray_bits = (uintptr_t)random_integer(suite, sizeof a.stray_bits);
    to_bytes(a.expected_buffer, width, a.expected);

    widest answer = call->call(&a);
    to_bytes(model, width, predict(call->effect, width, old, &a));
    widest answers[] = {0, old, to_integer(model, width), matching, old != 0};
    expect(&step, answer == answers[call->answer]);
    if (call->effect == EFFECT_compare && call->takes_order)
        expect(&step, to_integer(a.expected_buffer, width) == old);
    expect_memory(&step);
}

static void check_size_at(struct conformance *suite, size_t size, size_t offset)
{
    bool every_order = size <= suite->every_order_up_to;
    for (int call = 0; call < GENERIC_CALLS; call++)
        for (size_t i = 0; i < (every_order ? COUNT(models) : 1); i++) {
            int model = every_order ? models[i] : any_model(suite);
            check_generic((struct step){suite, NULL, size, offset, model}, (enum generic_call)call);
        }
}

static void check_call_at(struct conformance *suite, const struct sized_call *call, size_t offset)
{
    bool every_order =
        call->takes_order && (call->width <= suite->every_order_up_to || offset == 0);
    for (size_t i = 0; i < (every_order ? COUNT(models) : 1); i++) {
        struct step step = {suite, NULL, 0, offset, every_order ? models[i] : any_model(suite)};
        check_sized(step, call, true);
        check_sized(step, call, false);
    }
}

static void check_flag_and_fences(struct conformance *suite)
{
    for (size_t i = 0; i < COUNT(models); i++) {
        struct step step = {suite, "atomic_flag", 1, i, models[i]};
        unsigned char *flag = suite->objects + i;
        if (!accepted(&step, EFFECT_set_flag))
            continue;
        lib_flag_clear_explicit(flag, step.model);
        expect(&step, lib_flag_set(flag) == 0);
        lib_thread_fence(step.model);
        lib_signal_fence(step.model);
        sync_synchronize();
        expect(&step, lib_flag_set_explicit(flag, step.model) == 1);
        lib_flag_clear(flag);
        expect(&step, lib_flag_set_explicit(flag, step.model) == 0);
        suite->model[i] = SET_FLAG;
        expect_memory(&step);
    }
}

/* Overlapping objects of changing sizes, so that each operation inherits what the others left. */
static void check_random_step(struct conformance *suite)
{
    struct step step = {suite, NULL, 0, random_below(suite, (size_t)2 * LINE), any_model(suite)};
    if (random_below(suite, 2)) {
        step.size = random_below(suite, random_below(suite, 2) ? 17 : suite->every_size_up_to + 1);
        check_generic(step, (enum generic_call)random_below(suite, GENERIC_CALLS));
    } else {
        const struct sized_call *call = &sized_calls[random_below(suite, sized_call_count)];
        if (random_below(suite, 2))
            step.offset -= step.offset % call->width;
        check_sized(step, call, random_below(suite, 2));
    }
}

bool conformance_run(struct conformance *suite)
{
    static const uint16_t large_sizes[] = {511, 512, 513, 1024, 3000, 4096, 4097, 10000};
    if (!suite->view)
        suite->view = suite->objects;
    scramble(suite, suite->model, suite->size);
    copy(suite->view, suite->model, suite->size);

    /* Offset 0 and the last offset touch the guards. */
    for (size_t size = 0; size <= suite->every_size_up_to; size++) {
        for (size_t offset = 0; offset < LINE; offset++)
            check_size_at(suite, size, offset);
        check_size_at(suite, size, suite->size - size);
    }
    for (size_t i = 0; i < COUNT(large_sizes) && (size_t)large_sizes[i] + LINE <= suite->size;
         i++) {
        check_size_at(suite, large_sizes[i], 0);
        check_size_at(suite, large_sizes[i], LINE - 1);
        check_size_at(suite, large_sizes[i], suite->size - large_sizes[i]);
    }
    for (size_t i = 0; i < sized_call_count; i++) {
        for (size_t offset = 0; offset < LINE; offset++)
            check_call_at(suite, &sized_calls[i], offset);
        check_call_at(suite, &sized_calls[i], suite->size - sized_calls[i].width);
    }
    check_flag_and_fences(suite);
    for (unsigned long i = 0; i < suite->random_steps; i++)
        check_random_step(suite);

    expect(&(struct step){suite, "memory far from any object", 0, 0, 0},
           equal(suite->view, suite->model, suite->size));
    return suite->failures == 0;
}
