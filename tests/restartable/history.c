#include "history.h"

void fill_value(void *value, size_t size, uint32_t number)
{
    memcpy(value, &number, sizeof number);
    for (size_t done = sizeof number; done < size; done *= 2)
        memcpy((char *)value + done, value, done < size - done ? done : size - done);
}

uint32_t number_in(const void *value, size_t size)
{
    uint32_t number;
    memcpy(&number, value, sizeof number);
    REQUIRE(memcmp(value, (const char *)value + sizeof number, size - sizeof number) == 0);
    return number;
}

static uint32_t tick(void)
{
    static uint32_t clock;
    return __atomic_add_fetch(&clock, 1, __ATOMIC_SEQ_CST);
}

const void *old_buffer_of[8];

struct event record(enum call call, size_t size, void *object, uint32_t desired, uint32_t expected)
{
    unsigned char value[LARGEST_VALUE];
    unsigned char buffer[LARGEST_VALUE];
    unsigned char *old = call == EXCHANGE_IN_PLACE ? value : buffer;
    fill_value(value, size, desired);
    fill_value(buffer, size, expected);
    if (desired < COUNT(old_buffer_of))
        old_buffer_of[desired] = old;
    struct event event = {.began = tick(), .written = call == LOAD ? NO_VALUE : desired};
    if (call == LOAD)
        lib_load(size, object, old, SEQ_CST);
    else if (call == STORE)
        lib_store(size, object, value, SEQ_CST);
    else if (call != CAS)
        lib_exchange(size, object, value, old, SEQ_CST);
    else if (!lib_cas(size, object, old, value, SEQ_CST, SEQ_CST))
        event.written = NO_VALUE;
    event.ended = tick();
    event.read = call == STORE ? NO_VALUE : number_in(old, size);
    /* A strong CAS fails only on a different value. */
    REQUIRE(call != CAS || (event.read == expected) == (event.written != NO_VALUE));
    /* Whoever still copies from or to the buffers will now be noticed. */
    memset(value, 0xee, size);
    memset(buffer, 0xee, size);
    __asm__ volatile("" ::"r"(value), "r"(buffer) : "memory");
    return event;
}

/* By the value read; among its readers, the one that replaced it comes last. */
static int compare_events(const void *left, const void *right)
{
    const struct event *a = left;
    const struct event *b = right;
    if (a->read != b->read)
        return a->read < b->read ? -1 : 1;
    return (a->written != NO_VALUE) - (b->written != NO_VALUE);
}

static size_t first_reader(const struct event *events, size_t count, uint32_t value)
{
    size_t low = 0;
    while (low < count) {
        size_t middle = (low + count) / 2;
        if (events[middle].read < value)
            low = middle + 1;
        else
            count = middle;
    }
    return low;
}

struct chain {
    uint32_t first_end, last_begin;
};

/* Adds an event that must come after one that began at `floor`. */
static bool extend(struct chain *chain, const struct event *event, uint32_t floor)
{
    chain->first_end = event->ended < chain->first_end ? event->ended : chain->first_end;
    chain->last_begin = event->began > chain->last_begin ? event->began : chain->last_begin;
    return event->ended > floor;
}

/*
 * The values fix the order within a chain: a store, its readers, the update that replaced it, that
 * one's readers, and so on. Chains cannot interleave, so no two may each have to come first.
 */
bool is_linearizable(struct event *events, size_t count)
{
    qsort(events, count, sizeof *events, compare_events);
    size_t stores = first_reader(events, count, NO_VALUE + 1);
    struct chain *chains = calloc(stores + 1, sizeof *chains);
    REQUIRE(chains);
    size_t placed = 0;
    bool holds = true;
    for (size_t i = 0; holds && i < stores; i++) {
        struct chain *chain = &chains[i];
        chain->first_end = UINT32_MAX;
        for (const struct event *write = &events[i]; holds && write; placed++) {
            holds = extend(chain, write, chain->last_begin);
            uint32_t floor = chain->last_begin;
            uint32_t value = write->written;
            size_t next = first_reader(events, count, value);
            for (; next < count && events[next].read == value && !events[next].written; placed++)
                holds &= extend(chain, &events[next++], floor);
            write = next < count && events[next].read == value ? &events[next] : NULL;
        }
        for (size_t j = 0; j < i; j++)
            holds &=
                chain->last_begin < chains[j].first_end || chains[j].last_begin < chain->first_end;
    }
    free(chains);
    /* What is left read a value that nobody wrote, or replaced one a second time. */
    return holds && placed == count;
}
