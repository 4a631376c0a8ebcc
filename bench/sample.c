/* One library on one work, for a few milliseconds. */
#include "sample.h"

#include "hindrance.h"
#include "team.h"

#include <stdlib.h>
#include <string.h>

const char *const placement_names[] = {"shared", "separate", "pages"};

enum { PAGE = 4096, LINE_PAIR = 128, MILLION = 1000 * 1000 };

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

static void work_for_a_while(void *item)
{
    struct worker *self = item;
    /* Large enough to hide the clock, small enough to stop on time. */
    unsigned batch = self->times_each ? 1 : 4096 / (1 + (unsigned)self->loop.work.object.size / 32);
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
        count_latency(&self->histogram, now - before);
    }
    self->end = now;
}

static size_t object_stride(struct work work)
{
    size_t unit = work.placement == PLACEMENT_PAGES ? PAGE : LINE_PAIR;
    size_t stride = (work.object.offset + work.object.size + LOCK_ROOM + unit - 1) / unit * unit;
    return work.placement == PLACEMENT_SHARED ? 0 : stride;
}

static void collect(struct sample *sample, const struct worker *workers, unsigned count)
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
        add_histogram(&sample->histogram, &worker->histogram);
    }
    sample->nanoseconds = (double)(end - start) / (double)total;
    sample->slowest_share = (double)fewest * count / (double)total;
}

static int64_t sample_duration(struct work work, struct method method)
{
    /* Threads that share a CPU need many time slices each, and a hindered one many hold-ups. */
    bool is_slow = work.hindrance || work.threads > usable_cpus();
    unsigned usual = is_slow ? 150 : work.threads == 1 ? 4 : 20;
    return (int64_t)(method.milliseconds ? method.milliseconds : usual) * MILLION;
}

static bool time_team(struct worker *workers, struct sample *sample)
{
    unsigned count = workers->loop.work.threads;
    if (!run_team(workers->loop.work.workers, work_for_a_while, workers, sizeof *workers, count,
                  workers->duration))
        return false;
    collect(sample, workers, count);
    return true;
}

static bool time_beside_writer(struct worker *workers, struct sample *sample)
{
    struct loop *writer = &workers[1].loop;
    writer->work.call = CALL_STORE;
    writer->work.read_percent = 0;
    return time_hindered(&workers->loop, writer, workers->duration, sample);
}

/*
 * Some pairs of addresses evict each other from the first-level cache, and double a time. Moving by
 * a different number of pages in each sample keeps such luck out of the median.
 */
static void *allocate_elsewhere(enum workers workers, size_t size, void **allocation)
{
    enum { PLACES = 61, STEP = 2 };
    static size_t place;
    place = (place * STEP + 1) % PLACES;
    *allocation = allocate_for(workers, place * PAGE + size);
    return (unsigned char *)*allocation + place * PAGE;
}

enum verdict take_sample(struct work work, struct method method, struct calls calls,
                         struct sample *sample)
{
    size_t stride = object_stride(work);
    unsigned count = work.hindrance ? 2 : work.threads;
    void *allocations[2];
    unsigned char *room =
        allocate_elsewhere(work.workers, stride * work.threads + (size_t)3 * PAGE, &allocations[0]);
    unsigned char *objects = room + work.object.offset;
    struct worker *workers =
        allocate_elsewhere(work.workers, count * sizeof *workers, &allocations[1]);
    for (unsigned i = 0; i < count; i++) {
        struct worker *worker = &workers[i];
        worker->loop = (struct loop){.work = work,
                                     .calls = calls,
                                     .object = objects + i * stride,
                                     .values = {worker->buffers[0], worker->buffers[1]},
                                     .seen = worker->buffers[2]};
        memset(worker->buffers[0], (int)(2 * i + 1), work.object.size);
        memset(worker->buffers[1], (int)(2 * i + 2), work.object.size);
        worker->duration = sample_duration(work, method);
        worker->teammates = workers;
        worker->times_each = method.latency;
    }
    if (!(work.hindrance ? time_beside_writer : time_team)(workers, sample))
        return VERDICT_HUNG;
    bool is_torn = work.call != CALL_ADD && memcmp(objects, objects + 1, work.object.size - 1) != 0;
    free_for(work.workers, allocations[0]);
    free_for(work.workers, allocations[1]);
    return is_torn ? VERDICT_TORN : VERDICT_OK;
}
