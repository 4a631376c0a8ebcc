#include "tours.h"

#include "system.h"

void add_contended_tour(struct options *options)
{
    const struct {
        enum call call;
        unsigned threads, read_percent, size;
        enum hindrance hindrance;
    } stops[] = {{CALL_LOAD, 2, 100, 32, HINDRANCE_NONE},
                 {CALL_LOAD, 2, 100, 256, HINDRANCE_NONE},
                 {CALL_CAS, 2, 95, 32, HINDRANCE_NONE},
                 {CALL_CAS, 2, 0, 32, HINDRANCE_NONE},
                 {CALL_CAS, 4 * usable_cpus(), 0, 32, HINDRANCE_NONE},
                 {CALL_STORE, 1, 0, 56, HINDRANCE_STOPPED},
                 {CALL_STORE, 1, 0, 56, HINDRANCE_INVERSION}};
    for (size_t i = 0; i < COUNT_OF(stops); i++)
        add_work(options, (struct work){.call = stops[i].call,
                                        .strength = STRENGTH_SEQ_CST,
                                        .threads = stops[i].threads,
                                        .read_percent = stops[i].read_percent,
                                        .object.size = stops[i].size,
                                        .hindrance = stops[i].hindrance,
                                        .array_length = 1});
}

/* Each is a load, and for an update then a compare-and-swap, as in a hash table. */
static const struct array_case {
    enum placement placement;
    unsigned length, size, skew_percent, read_percent;
} array_cases[] = {
    /* The default of "Big Atomics", by Anderson, Blelloch and Jayanti. */
    {PLACEMENT_SHARED, 10 * MILLION, 32, 90, 95},
    {PLACEMENT_SHARED, 10 * MILLION, 32, 0, 50},
    /* Small enough for the caches, so that only sharing costs. */
    {PLACEMENT_SHARED, 1000, 32, 0, 50},
    {PLACEMENT_SEPARATE, 1000, 32, 0, 50},
    {PLACEMENT_SEPARATE, 1000, 256, 0, 50},
    /* More objects than even the wide table has slots. */
    {PLACEMENT_SEPARATE, 100 * 1000, 32, 0, 50},
};

static void add_array_cases(struct options *options, unsigned threads)
{
    for (const struct array_case *one = array_cases; one < array_cases + COUNT_OF(array_cases);
         one++)
        add_work(options, (struct work){.call = CALL_CAS,
                                        .strength = STRENGTH_SEQ_CST,
                                        .placement = one->placement,
                                        .threads = threads,
                                        .read_percent = one->read_percent,
                                        .object.size = one->size,
                                        .array_length = one->length,
                                        .skew_percent = one->skew_percent});
}

void add_scaling_tour(struct options *options, const unsigned *threads, size_t count)
{
    for (size_t i = 0; i < count; i++)
        add_array_cases(options, threads[i]);
    if (count > 0)
        return;
    for (unsigned fewer = 1; fewer < usable_cpus(); fewer *= 2)
        add_array_cases(options, fewer);
    add_array_cases(options, usable_cpus());
    add_array_cases(options, 4 * usable_cpus());
}
