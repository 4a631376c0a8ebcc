/* One library on one work, for a few milliseconds. */
#include "sample.h"

#include "array.h"
#include "hindrance.h"
#include "team.h"

#include <stdlib.h>
#include <string.h>

const char *const placement_names[] = {"shared", "separate", "pages"};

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
    struct findings findings;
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

static unsigned count_workers(struct work work)
{
    return work.hindrance ? 2 : work.threads;
}

static size_t object_stride(struct work work)
{
    size_t unit = work.placement == PLACEMENT_PAGES ? PAGE : 2 * LINE;
    size_t stride = round_up(work.object.offset + work.object.size + LOCK_ROOM, unit);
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

int64_t sample_duration(struct work work, struct method method)
{
    /* Threads that share a CPU need many time slices each, and a hindered one many hold-ups. */
    bool is_slow = work.hindrance || work.threads > usable_cpus();
    /* An array must first come into the caches. */
    unsigned usual = is_slow ? 150 : has_array(&work) ? 100 : work.threads == 1 ? 4 : 20;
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

static enum verdict time_lone_objects(struct worker *workers, struct sample *sample)
{
    struct work work = workers->loop.work;
    size_t stride = object_stride(work);
    void *allocation;
    unsigned char *room =
        allocate_elsewhere(work.workers, stride * work.threads + (size_t)3 * PAGE, &allocation);
    unsigned char *objects = room + work.object.offset;
    for (unsigned i = 0; i < count_workers(work); i++)
        workers[i].loop.object = objects + i * stride;
    if (!(work.hindrance ? time_beside_writer : time_team)(workers, sample))
        return VERDICT_HUNG;
    bool is_torn = work.call != CALL_ADD && !is_whole(objects, work.object.size);
    free_for(work.workers, allocation);
    return is_torn ? VERDICT_TORN : VERDICT_OK;
}

static void prepare_share(void *item)
{
    struct worker *self = item;
    prepare_array(&self->loop, (unsigned)(self - self->teammates));
}

static void check_share(void *item)
{
    struct worker *self = item;
    self->findings = check_array(&self->loop, (unsigned)(self - self->teammates), self->operations);
}

static enum verdict judge_arrays(const struct worker *workers)
{
    struct work work = workers->loop.work;
    uint64_t balance = 0;
    for (const struct worker *worker = workers; worker < workers + work.threads; worker++) {
        if (worker->findings.is_torn)
            return VERDICT_TORN;
        if (worker->findings.misses_write)
            return VERDICT_LOST_UPDATES;
        balance += worker->findings.balance;
    }
    return balance && truncate_to(work.object.size, balance) ? VERDICT_LOST_UPDATES : VERDICT_OK;
}

static enum verdict time_arrays(struct worker *workers, size_t lock_room, struct sample *sample)
{
    /* Neither job calls the library, so neither can hang, however long a large array takes. */
    const int64_t unhurried = INT64_MAX;
    struct work work = workers->loop.work;
    struct layout layout = lay_out_arrays(work, lock_room);
    size_t pick_count = count_picks(work);
    unsigned char *room = reserve_for(work.workers, (size_t)array_memory(work, lock_room));
    struct pick *picks = (struct pick *)(room + layout.size);
    for (unsigned i = 0; i < work.threads; i++) {
        struct loop *loop = &workers[i].loop;
        loop->object = room + i * layout.spacing + work.object.offset;
        loop->stride = layout.stride;
        loop->picks = picks + i * pick_count;
        loop->pick_count = pick_count;
    }
    run_team(work.workers, prepare_share, workers, sizeof *workers, work.threads, unhurried);
    if (!time_team(workers, sample))
        return VERDICT_HUNG;
    run_team(work.workers, check_share, workers, sizeof *workers, work.threads, unhurried);
    free_for(work.workers, room);
    return judge_arrays(workers);
}

enum verdict take_sample(struct work work, struct method method, struct calls calls,
                         size_t lock_room, struct sample *sample)
{
    void *allocation;
    struct worker *workers =
        allocate_elsewhere(work.workers, count_workers(work) * sizeof *workers, &allocation);
    for (unsigned i = 0; i < count_workers(work); i++) {
        struct worker *worker = &workers[i];
        worker->loop = (struct loop){.work = work,
                                     .calls = calls,
                                     .values = {worker->buffers[0], worker->buffers[1]},
                                     .seen = worker->buffers[2]};
        for (unsigned turn = 0; turn < 2; turn++)
            memset(worker->buffers[turn], (int)(1 + (2 * i + turn) % UINT8_MAX), work.object.size);
        worker->duration = sample_duration(work, method);
        worker->teammates = workers;
        worker->times_each = method.latency;
    }
    enum verdict verdict = has_array(&work) ? time_arrays(workers, lock_room, sample)
                                            : time_lone_objects(workers, sample);
    if (verdict != VERDICT_HUNG)
        free_for(work.workers, allocation);
    return verdict;
}
