/* Times every library on one work, in interleaved rounds, so that drift hits them all alike. */
#include "measure.h"

#include "loops.h"
#include "team.h"

#include <stdlib.h>
#include <string.h>

const char *const placement_names[] = {"shared", "separate", "pages"};

enum { PAGE = 4096, LINE_PAIR = 128, MILLION = 1000 * 1000 };

/* Latencies are counted in buckets an eighth of a power of two wide. */
enum { STEPS = 8, BUCKETS = 40 * STEPS };

struct histogram {
    uint64_t counts[BUCKETS];
    int64_t longest;
};

/* The buffers start at different page offsets, or the CPU would see false dependencies. */
struct worker {
    struct loop loop;
    int64_t duration;
    int64_t start;
    int64_t end;
    const struct worker *teammates;
    uint64_t operations;
    bool times_each;
    struct histogram histogram;
    _Alignas(PAGE) unsigned char skew[1024];
    unsigned char buffers[3][LARGEST_SIZE + 768];
};

static size_t bucket_of(uint64_t nanoseconds)
{
    if (nanoseconds < STEPS)
        return nanoseconds;
    unsigned shift = 60 - (unsigned)__builtin_clzll(nanoseconds);
    size_t bucket = (size_t)shift * STEPS + (size_t)(nanoseconds >> shift);
    return bucket < BUCKETS ? bucket : BUCKETS - 1;
}

static double quantile(const struct histogram *histogram, double share)
{
    uint64_t total = 0;
    for (size_t i = 0; i < BUCKETS; i++)
        total += histogram->counts[i];
    size_t bucket = 0;
    for (uint64_t seen = histogram->counts[0]; (double)seen < share * (double)total;)
        seen += histogram->counts[++bucket];
    uint64_t start =
        bucket < STEPS ? bucket : (uint64_t)(STEPS + bucket % STEPS) << (bucket / STEPS - 1);
    return (double)start;
}

static void work_for_a_while(void *item)
{
    struct worker *self = item;
    /* Large enough to hide the clock, small enough to stop on time. */
    unsigned batch = self->times_each ? 1 : 4096 / (1 + (unsigned)self->loop.work.size / 32);
    if (self->loop.work.threads > 1 && batch > 512)
        batch = 512;
    int64_t now = self->start = now_ns();
    /* All stop together, however late the scheduler let each one start. */
    int64_t deadline = now;
    for (unsigned i = 0; i < self->loop.work.threads; i++) {
        int64_t start = *(const volatile int64_t *)&self->teammates[i].start;
        if (start && start < deadline)
            deadline = start;
    }
    deadline += self->duration;
    while (now < deadline) {
        int64_t before = now;
        run_loop(&self->loop, batch);
        now = now_ns();
        self->operations += batch;
        self->histogram.counts[bucket_of((uint64_t)(now - before))]++;
        if (now - before > self->histogram.longest)
            self->histogram.longest = now - before;
    }
    self->end = now;
}

struct contestant {
    struct library *library;
    struct calls calls;
    enum verdict verdict;
    double nanoseconds[MOST_ROUNDS];
    double slowest_share[MOST_ROUNDS];
    struct histogram histogram;
};

static size_t object_stride(struct work work)
{
    size_t unit = work.placement == PLACEMENT_PAGES ? PAGE : LINE_PAIR;
    size_t stride = (work.size + LOCK_ROOM + unit - 1) / unit * unit;
    return work.placement == PLACEMENT_SHARED ? 0 : stride;
}

static void collect(struct contestant *contestant, unsigned round, const struct worker *workers,
                    unsigned count)
{
    int64_t start = INT64_MAX;
    int64_t end = 0;
    uint64_t total = 0;
    uint64_t fewest = UINT64_MAX;
    for (const struct worker *worker = workers; worker < workers + count; worker++) {
        start = worker->start < start ? worker->start : start;
        end = worker->operations && worker->end > end ? worker->end : end;
        fewest = worker->operations < fewest ? worker->operations : fewest;
        total += worker->operations;
        for (size_t i = 0; i < BUCKETS; i++)
            contestant->histogram.counts[i] += worker->histogram.counts[i];
        if (worker->histogram.longest > contestant->histogram.longest)
            contestant->histogram.longest = worker->histogram.longest;
    }
    contestant->nanoseconds[round] = (double)(end - start) / (double)total;
    contestant->slowest_share[round] = (double)fewest * count / (double)total;
}

static int64_t sample_duration(struct work work, struct method method)
{
    /* Threads that share a CPU need many time slices each. */
    unsigned usual = work.threads == 1 ? 4 : work.threads <= usable_cpus() ? 20 : 150;
    return (int64_t)(method.milliseconds ? method.milliseconds : usual) * MILLION;
}

static void sample(struct work work, struct method method, struct contestant *contestant,
                   unsigned round)
{
    size_t stride = object_stride(work);
    unsigned char *objects = allocate_pages(stride * work.threads + (size_t)2 * PAGE);
    struct worker *workers = allocate_pages(work.threads * sizeof *workers);
    for (unsigned i = 0; i < work.threads; i++) {
        struct worker *worker = &workers[i];
        worker->loop = (struct loop){.work = work,
                                     .calls = contestant->calls,
                                     .object = objects + i * stride,
                                     .values = {worker->buffers[0], worker->buffers[1]},
                                     .seen = worker->buffers[2]};
        memset(worker->buffers[0], (int)(2 * i + 1), work.size);
        memset(worker->buffers[1], (int)(2 * i + 2), work.size);
        worker->duration = sample_duration(work, method);
        worker->teammates = workers;
        worker->times_each = method.latency;
    }
    if (!run_team(work_for_a_while, workers, sizeof *workers, work.threads, workers->duration)) {
        contestant->verdict = VERDICT_HUNG;
        contestant->library->has_hung = true;
        return;
    }
    collect(contestant, round, workers, work.threads);
    if (work.call != CALL_ADD && memcmp(objects, objects + 1, work.size - 1) != 0)
        contestant->verdict = VERDICT_TORN;
    free(workers);
    free(objects);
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
    static _Alignas(64) char aligned[64];
    static const double shares[] = {0.5, 0.99, 0.999};
    struct result result = {.work = work,
                            .library = contestant->library,
                            .verdict = contestant->verdict,
                            .is_lock_free = contestant->library->is_lock_free(work.size, aligned)};
    if (result.verdict == VERDICT_HUNG)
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

size_t measure(struct work work, struct method method, struct library *libraries, size_t count,
               struct result *results)
{
    struct contestant *field = allocate_pages(count * sizeof *field);
    size_t entered = 0;
    for (struct library *library = libraries; library < libraries + count; library++) {
        struct contestant *contestant = &field[entered];
        if (!library->find(library, work.size, work.strength, &contestant->calls))
            continue;
        contestant->library = library;
        contestant->verdict =
            library->has_hung ? VERDICT_HUNG : verify(work.size, contestant->calls);
        library->has_hung = contestant->verdict == VERDICT_HUNG;
        entered++;
    }
    for (unsigned round = 0; round < method.rounds; round++)
        for (size_t i = 0; i < entered; i++) {
            /* A different library goes first each round. */
            struct contestant *contestant = &field[(round + i) % entered];
            if (contestant->verdict != VERDICT_HUNG)
                sample(work, method, contestant, round);
        }
    for (size_t i = 0; i < entered; i++) {
        results[i] = summarise(work, method, &field[i]);
        results[i].ratio =
            results->nanoseconds > 0 ? results[i].nanoseconds / results->nanoseconds : 0;
    }
    free(field);
    return entered;
}
