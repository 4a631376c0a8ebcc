#include "picks.h"

#include <math.h>

/*
 * Enough that no branch predictor learns them, and that a large array's picks do not fit the caches
 * either. Both are multiples of 100, which keeps the share of writes exact.
 */
enum { FEWEST_PICKS = 50 * 1000, MOST_PICKS = 2 * 1000 * 1000, PICKS_AN_OBJECT = 4 };

size_t count_picks(struct work work)
{
    uint64_t count = (uint64_t)work.array_length * PICKS_AN_OBJECT / 100 * 100;
    return count < FEWEST_PICKS ? FEWEST_PICKS : count > MOST_PICKS ? MOST_PICKS : (size_t)count;
}

/* From 0 up to 1: the top bits of a linear congruential generator, with Knuth's multiplier. */
static double draw_fraction(uint64_t *state)
{
    *state = *state * UINT64_C(6364136223846793005) + 1;
    return (double)(int64_t)(*state >> 11) * 0x1p-53;
}

/*
 * Zipf's law gives rank k the weight k^-skew. x^power / power is the integral of x^-skew, and the
 * area under that curve from k - 1/2 to k + 1/2 is a little more than the weight.
 */
struct zipf {
    double skew, power;
    double first_area, all_area; /* up to 1/2, and from there to the last rank's end */
};

static double area_up_to(const struct zipf *zipf, double x)
{
    return pow(x, zipf->power) / zipf->power;
}

static struct zipf zipf_for(struct work work)
{
    /* A skew of 1 would need logarithms. This close to it, no sample could tell. */
    double skew = work.skew_percent == 100 ? 1 - 1e-6 : work.skew_percent / 100.0;
    struct zipf zipf = {.skew = skew, .power = 1 - skew};
    zipf.first_area = area_up_to(&zipf, 0.5);
    zipf.all_area = area_up_to(&zipf, work.array_length + 0.5) - zipf.first_area;
    return zipf;
}

/*
 * By Hoermann and Derflinger's rejection-inversion: draws a point under the curve, and draws again
 * if it is in the part of a rank's area that exceeds its weight. Counts ranks from 0.
 */
static uint32_t draw_rank(const struct zipf *zipf, uint32_t length, uint64_t *state)
{
    enum { LAST_WITH_EXCESS = 50 }; /* beyond it, the excess is under 0.01% */
    for (;;) {
        double area = zipf->first_area + zipf->all_area * draw_fraction(state);
        double rank = floor(pow(area * zipf->power, 1 / zipf->power) + 0.5);
        if (rank >= 1 && rank <= length &&
            (rank > LAST_WITH_EXCESS ||
             area >= area_up_to(zipf, rank + 0.5) - pow(rank, -zipf->skew)))
            return (uint32_t)rank - 1;
    }
}

/*
 * A permutation of the indices, so that the popular objects lie anywhere, as a hash table's do.
 * Each step permutes the numbers of so many bits, and repeating them leads back below the length.
 */
static uint32_t scatter(uint32_t index, uint32_t length, uint32_t seed)
{
    unsigned bits = 32 - (unsigned)__builtin_clz(length - 1);
    do
        for (int step = 0; step < 2; step++) {
            index = (index + seed) * UINT32_C(2654435761) & UINT32_MAX >> (32 - bits);
            index ^= index >> (bits + 1) / 2;
        }
    while (index >= length);
    return index;
}

void draw_picks(struct work work, unsigned worker, struct pick *picks)
{
    struct zipf zipf = zipf_for(work);
    uint32_t length = work.array_length;
    uint32_t seed = work.placement == PLACEMENT_SHARED ? 1 : 1 + worker;
    uint64_t state = (worker + 1) * UINT64_C(0x9e3779b97f4a7c15);
    unsigned write_percent = 100 - work.read_percent;
    for (size_t i = 0, count = count_picks(work); i < count; i++) {
        uint32_t index = work.skew_percent ? scatter(draw_rank(&zipf, length, &state), length, seed)
                                           : (uint32_t)(draw_fraction(&state) * length);
        /* The writes are spread evenly, as they are for one object. */
        picks[i] = (struct pick){index, i * write_percent % 100 < write_percent};
    }
}
