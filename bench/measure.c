/* Times every library on one work, in interleaved rounds, so that drift hits them all alike. */
#include "measure.h"

#include "team.h"

#include <stdlib.h>

struct contestant {
    struct runner *runner;
    enum verdict verdict;
    bool is_lock_free;
    double nanoseconds[MOST_ROUNDS];
    double slowest_share[MOST_ROUNDS];
    struct histogram histogram;
};

static void run_round(struct work work, struct method method, struct contestant *contestant,
                      unsigned round)
{
    struct reply reply = run_errand(contestant->runner, ERRAND_SAMPLE, work, method);
    if (reply.verdict != VERDICT_OK)
        contestant->verdict = reply.verdict;
    contestant->nanoseconds[round] = reply.sample.nanoseconds;
    contestant->slowest_share[round] = reply.sample.slowest_share;
    add_histogram(&contestant->histogram, &reply.sample.histogram);
}

static int compare_doubles(const void *left, const void *right)
{
    return (*(const double *)left > *(const double *)right) -
           (*(const double *)left < *(const double *)right);
}

/* Sorts `values`, and returns the one that `quarters` quarters of them lie below. */
static double quartile(double *values, unsigned count, unsigned quarters)
{
    qsort(values, count, sizeof *values, compare_doubles);
    unsigned place = (count - 1) * quarters;
    return (values[place / 4] + values[(place + 3) / 4]) / 2;
}

static struct result summarise(struct work work, struct method method,
                               struct contestant *contestant)
{
    static const double shares[] = {0.5, 0.99, 0.999};
    struct result result = {.work = work,
                            .library = &contestant->runner->library,
                            .verdict = contestant->verdict,
                            .has_latency = method.latency || work.hindrance,
                            .is_lock_free = contestant->is_lock_free};
    if (!is_timed(result.verdict))
        return result;
    double *times = contestant->nanoseconds;
    result.nanoseconds = quartile(times, method.rounds, 2);
    result.spread = (quartile(times, method.rounds, 3) - quartile(times, method.rounds, 1)) /
                    result.nanoseconds;
    result.slowest_share = quartile(contestant->slowest_share, method.rounds, 2);
    for (size_t i = 0; i < COUNT_OF(shares); i++)
        result.latency[i] = quantile(&contestant->histogram, shares[i]);
    result.latency[QUANTILE_COUNT - 1] = (double)contestant->histogram.longest;
    return result;
}

size_t measure(struct work work, struct method method, struct runner *runners, size_t count,
               struct result *results, const struct progress *progress)
{
    struct contestant *field = allocate_pages(count * sizeof *field);
    size_t entered = 0;
    for (struct runner *runner = runners; runner < runners + count; runner++) {
        struct reply reply = run_errand(runner, ERRAND_VERIFY, work, method);
        if (reply.serves)
            field[entered++] = (struct contestant){
                .runner = runner, .verdict = reply.verdict, .is_lock_free = reply.is_lock_free};
    }
    /* A different library goes first each round. */
    for (unsigned round = 0; round < method.rounds; round++)
        for (size_t i = 0; i < entered; i++) {
            show_progress(progress, (round + (double)i / (double)entered) / method.rounds);
            run_round(work, method, &field[(round + i) % entered], round);
        }
    for (size_t i = 0; i < entered; i++) {
        results[i] = summarise(work, method, &field[i]);
        results[i].ratio =
            results->nanoseconds > 0 ? results[i].nanoseconds / results->nanoseconds : 0;
    }
    free_pages(field);
    return entered;
}
