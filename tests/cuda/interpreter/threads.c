#include "threads.h"

#include <string.h>
#include <ucontext.h>

enum { RESIDENT_THREADS = 256, RESIDENT_BLOCKS = 32 };

static struct coroutine {
    struct thread thread;
    size_t index;
    bool is_running;
    ucontext_t context;
    unsigned char host_stack[1 << 20];
} coroutines[RESIDENT_THREADS], *current = coroutines;

static struct block blocks[RESIDENT_BLOCKS];
static struct warp warps[RESIDENT_THREADS];
static struct coroutine *awake[RESIDENT_THREADS];
static size_t awake_count;
static uint32_t grid_seed;
static ucontext_t scheduler;
static void (*thread_body)(size_t index);

struct thread *self = &coroutines[0].thread;
bool grid_was_abandoned;

unsigned char *spare_stack(void)
{
    return self->stack + STACK_BYTES / 2;
}

void let_others_run(void)
{
    if (current->is_running)
        swapcontext(&current->context, &scheduler);
}

void sleep_until_woken(void)
{
    self->is_asleep = true;
    let_others_run();
}

void wake(struct thread *thread)
{
    if (thread->is_asleep)
        awake[awake_count++] = (struct coroutine *)thread;
    thread->is_asleep = false;
}

uint32_t draw_random(void)
{
    return next_random(&grid_seed);
}

void abandon_grid(void)
{
    grid_was_abandoned = true;
    let_others_run();
    reject("a trap outside a grid");
}

/* Threads that have ended count as arrived. */
static void wait_at(struct barrier *barrier, const struct block *first, size_t block_count)
{
    size_t round = barrier->round;
    for (barrier->waiting++; barrier->round == round; let_others_run()) {
        size_t running = 0;
        for (size_t i = 0; i < block_count; i++)
            running += first[i].running;
        if (barrier->waiting == running)
            *barrier = (struct barrier){0, round + 1};
    }
}

void wait_for_block(void)
{
    wait_at(&self->block->barrier, self->block, 1);
}

void wait_for_cluster(void)
{
    struct block *first = self->block->cluster;
    wait_at(&first->cluster_barrier, first, first->cluster_size);
}

static void start_body(void)
{
    thread_body(current->index);
    current->is_running = false;
    self->block->running--;
    self->warp->live &= ~(1U << self->specials[LANEID]);
    EACH_LANE (lane, self->warp->live)
        wake(self->warp->lanes[lane]);
}

/* Apart, because getcontext makes the compiler distrust its caller's variables. */
static __attribute__((noinline)) void prepare(struct coroutine *coroutine)
{
    getcontext(&coroutine->context);
    coroutine->context.uc_stack =
        (stack_t){.ss_sp = coroutine->host_stack, .ss_size = sizeof coroutine->host_stack};
    coroutine->context.uc_link = &scheduler;
    makecontext(&coroutine->context, start_body, 0);
    coroutine->is_running = true;
    coroutine->thread.stack_used = 0;
    coroutine->thread.meeting.at = NULL;
    coroutine->thread.is_asleep = false;
}

static __attribute__((noinline)) void resume(struct coroutine *coroutine)
{
    current = coroutine;
    self = &current->thread;
    swapcontext(&scheduler, &current->context);
}

static void interleave(size_t count)
{
    for (awake_count = 0; awake_count < count; awake_count++)
        prepare(awake[awake_count] = &coroutines[awake_count]);
    while (count > 0 && !grid_was_abandoned) {
        if (awake_count == 0)
            reject("deadlock: every thread waits in a collective");
        size_t chosen = draw_random() % awake_count;
        resume(awake[chosen]);
        count -= !current->is_running;
        if (!current->is_running || self->is_asleep)
            awake[chosen] = awake[--awake_count];
    }
    current = coroutines;
    current->is_running = false;
    self = &current->thread;
}

static size_t volume(const unsigned sides[3])
{
    return (size_t)sides[0] * sides[1] * sides[2];
}

static void identify(uint64_t *specials, struct shape shape, size_t block, size_t thread)
{
    uint32_t own = 1U << thread % WARP_SIZE;
    const uint64_t masks[] = {own, own - 1, own | (own - 1), ~(own | (own - 1)), ~(own - 1)};
    memcpy(specials + LANEMASKS, masks, sizeof masks);
    specials[LANEID] = thread % WARP_SIZE;
    specials[CLUSTER_CTARANK] = block % shape.cluster;
    for (int axis = 0; axis < 3; axis++) {
        specials[NTID + axis] = shape.block[axis];
        specials[NCTAID + axis] = shape.grid[axis];
        specials[TID + axis] = thread % shape.block[axis];
        specials[CTAID + axis] = block % shape.grid[axis];
        specials[CLUSTERID + axis] = specials[CTAID + axis] / (axis ? 1 : shape.cluster);
        thread /= shape.block[axis];
        block /= shape.grid[axis];
    }
}

/* The first lane of a warp lends it its index. */
static void join_warp(size_t index)
{
    struct thread *thread = &coroutines[index].thread;
    uint64_t lane = thread->specials[LANEID];
    thread->warp = &warps[index - lane];
    thread->warp->live = (2U << lane) - 1;
    thread->warp->lanes[lane] = thread;
}

/* Outside a grid, the caller is the only lane of a warp. */
static __attribute__((constructor)) void run_alone(void)
{
    identify(self->specials, (struct shape){{1, 1, 1}, {1, 1, 1}, 1}, 0, 0);
    join_warp(0);
}

void run_grid(struct shape shape, void (*run)(size_t index), uint32_t seed)
{
    static uint64_t grids;
    size_t threads = volume(shape.block);
    size_t resident =
        RESIDENT_THREADS / threads < RESIDENT_BLOCKS ? RESIDENT_THREADS / threads : RESIDENT_BLOCKS;
    resident -= resident % shape.cluster;
    if (resident == 0)
        reject("a cluster of %u blocks of %zu threads", shape.cluster, threads);
    thread_body = run;
    grid_seed = seed;
    grids++;
    for (size_t first = 0; first < volume(shape.grid); first += resident) {
        size_t count =
            volume(shape.grid) - first < resident ? volume(shape.grid) - first : resident;
        for (size_t i = 0; i < count; i++) {
            blocks[i] = (struct block){.running = threads,
                                       .cluster = &blocks[i - i % shape.cluster],
                                       .cluster_size = shape.cluster};
            memset(blocks[i].shared, 0xa5, SHARED_BYTES);
        }
        for (size_t i = 0; i < count * threads; i++) {
            struct thread *thread = &coroutines[i].thread;
            coroutines[i].index = first * threads + i;
            thread->block = &blocks[i / threads];
            thread->specials[GRIDID] = grids;
            identify(thread->specials, shape, first + i / threads, i % threads);
            join_warp(i);
        }
        interleave(count * threads);
    }
    run_alone();
}

void run_interleaved(size_t count, void (*run)(size_t index), uint32_t seed)
{
    run_grid((struct shape){{1, 1, 1}, {(unsigned)count, 1, 1}, 1}, run, seed);
}
