/* Stops an operation at each of its instructions, and runs every other operation against it. */
#include "area.h"
#include "breakpoints.h"
#include "history.h"

#include "table/mates.h"
#include "table/sandbox.h"

#include <semaphore.h>
#include <signal.h>
#include <sys/mman.h>

enum { FIRST = 1, BENEATH, STOPPED, RIVAL, UNSEEN, REUSED };

/* A CAS is tried both ways. A rival may also load, and free the memory if the write shows. */
enum { FAILING_CAS = CALLS, STOPPED_CALLS, LOAD_AND_REUSE = STOPPED_CALLS, RIVAL_CALLS };
enum target { SAME, SECOND_MAPPING, NEIGHBOUR, TARGETS };
enum runner { NOBODY, HANDLER, THREAD, EITHER };

static struct {
    size_t size;
    enum runner beneath; /* the stopped operation itself runs against a half-done store, as this */
    int stopped_call;
    enum runner rival;
    int rival_call;
    enum target target;
    struct place place;
    unsigned commits;
    bool is_survey;
    bool rival_pins;
} trial;

static unsigned char *objects[TARGETS];
static unsigned char *last_page;
static struct event events[8];
static size_t event_count;
static bool was_reused;
static bool was_reached;
static const struct place *places;
static size_t place_count;

static void note(struct event event)
{
    events[__atomic_fetch_add(&event_count, 1, __ATOMIC_RELAXED)] = event;
}

static struct event perform(int call, void *object, uint32_t desired, uint32_t current)
{
    return record(call == FAILING_CAS ? CAS : (enum call)call, trial.size, object, desired,
                  call == FAILING_CAS ? UNSEEN : current);
}

/* Runs a function on another thread, and waits for it. */
struct helper {
    sem_t request, reply;
    void (*volatile run)(void);
};
static struct helper helpers[2];

static void await(sem_t *semaphore)
{
    while (sem_wait(semaphore) != 0) { // NOLINT(bugprone-signal-handler): to stop is the point
    }
}

static void *serve(void *data)
{
    if (trial.rival_pins)
        set_registration(false);
    for (struct helper *helper = data;; sem_post(&helper->reply)) {
        await(&helper->request);
        helper->run();
    }
    return NULL;
}

static void run_as(enum runner runner, struct helper *helper, void (*run)(void))
{
    if (runner != THREAD) {
        run();
        return;
    }
    helper->run = run;
    sem_post(&helper->request);
    await(&helper->reply);
}

static uint32_t likely_value(void)
{
    return trial.beneath ? BENEATH : FIRST;
}

static void protect_object(enum protection protection)
{
    size_t lead = (uintptr_t)objects[SAME] % page_size();
    protect(objects[SAME] - lead, lead + trial.size, protection);
}

static void run_rival(void)
{
    int call = trial.rival_call == LOAD_AND_REUSE ? LOAD : trial.rival_call;
    if (trial.target == NEIGHBOUR) {
        struct event event = perform(call, objects[NEIGHBOUR], RIVAL, FIRST);
        REQUIRE(event.read == (call == STORE ? NO_VALUE : FIRST));
        REQUIRE(number_in(objects[NEIGHBOUR], trial.size) == (event.written ? RIVAL : FIRST));
        return;
    }
    struct event event = perform(call, objects[trial.target], RIVAL, likely_value());
    note(event);
    /* A mutex delivers the old value before anyone can see the new one. */
    if (event.read == STOPPED && trial.stopped_call != STORE)
        REQUIRE(number_in(old_buffer_of[STOPPED], trial.size) == likely_value());
    was_reused = trial.rival_call == LOAD_AND_REUSE && event.read == STOPPED;
    if (was_reused) {
        fill_value(objects[SAME], trial.size, REUSED);
        protect_object(NO_ACCESS);
    }
}

static void on_breakpoint(void)
{
    if (trial.rival != NOBODY)
        run_as(trial.rival, &helpers[0], run_rival);
}

static void run_stopped(void)
{
    if (trial.is_survey)
        start_survey();
    else
        set_breakpoint(trial.place, trial.commits, on_breakpoint);
    note(perform(trial.stopped_call, objects[SAME], STOPPED, likely_value()));
    /* The kernel would go on reading it after the library was unloaded. */
    REQUIRE(!own_area()->descriptor);
    if (trial.is_survey)
        place_count = end_survey(&places);
    else
        was_reached = clear_breakpoint();
}

// NOLINTBEGIN(bugprone-signal-handler): that operations are safe here is what is being tested
static void on_fault(int signal)
{
    (void)signal;
    REQUIRE(!was_reused);
    protect(last_page, 1, READ_WRITE);
    run_as(trial.beneath, &helpers[1], run_stopped);
}
// NOLINTEND(bugprone-signal-handler)

static void run_trial(void)
{
    event_count = 0;
    was_reused = false;
    fill_value(objects[NEIGHBOUR], trial.size, FIRST);
    note(perform(STORE, objects[SAME], FIRST, NO_VALUE));
    if (trial.beneath) {
        protect(last_page, 1, READ_ONLY);
        note(perform(STORE, objects[SAME], BENEATH, NO_VALUE));
    } else {
        run_stopped();
    }
    if (was_reused) {
        protect_object(READ_WRITE);
        REQUIRE(number_in(objects[SAME], trial.size) == REUSED);
    } else {
        note(perform(LOAD, objects[SAME], NO_VALUE, NO_VALUE));
    }
    REQUIRE(is_linearizable(events, event_count));
}

/* Each stop meets every call, target and runner. The counts are coprime, so the pairings rotate. */
static bool try_rivals(enum runner rivals)
{
    static unsigned turn;
    for (unsigned long i = rivals ? repeats(RIVAL_CALLS) : 1; i > 0; i--, turn++) {
        trial.rival = rivals != EITHER ? rivals : turn % 2 ? HANDLER : THREAD;
        trial.target = turn % TARGETS;
        trial.rival_call = (int)(turn % RIVAL_CALLS);
        run_trial();
        if (!was_reached)
            return false;
    }
    return true;
}

/* The objects share a slot, and each ends on another page than it starts. */
static void place_objects(size_t size)
{
    size_t page = page_size();
    size_t length = (LARGEST_VALUE / page + 3) * page;
    unsigned char *views[2];
    map_twice(views, length);
    objects[SAME] = views[0] + length - page - size + 3;
    objects[SECOND_MAPPING] = views[SECOND_MAPPINGS_ARE_ATOMIC] + (objects[SAME] - views[0]);
    objects[NEIGHBOUR] = slot_mate_of(objects[SAME], size);
    last_page = objects[SAME] + size - 3;
    trial.size = size;
}

static void stop_everywhere(enum runner beneath, const size_t *sizes, size_t count,
                            enum runner rivals)
{
    prepare_breakpoints();
    signal(SIGSEGV, on_fault);
    for (size_t i = 0; rivals >= THREAD && i < COUNT(helpers); i++) {
        sem_init(&helpers[i].request, 0, 0);
        sem_init(&helpers[i].reply, 0, 0);
        start_thread(serve, &helpers[i]);
    }
    trial.beneath = beneath;
    unsigned long stops[2] = {0};
    /* A shortened run makes every stop in a restartable sequence, and a share of the rest. */
    size_t outside_stride = repeats(100) < 100 ? 4 : 1;
    for (size_t i = 0; i < count * STOPPED_CALLS; i++) {
        place_objects(sizes[i / STOPPED_CALLS]);
        trial.stopped_call = (int)(i % STOPPED_CALLS);
        trial.is_survey = true;
        run_trial();
        trial.is_survey = false;
        for (size_t j = 0; j < place_count; j++) {
            trial.place = places[j];
            bool is_inside = trial.place.rseq_start;
            if (!is_inside && (i + j) % outside_stride)
                continue;
            for (trial.commits = 0; (is_inside || !trial.commits) && try_rivals(rivals);
                 trial.commits++)
                stops[is_inside]++;
        }
    }
    printf("# %lu stops inside restartable sequences, and %lu outside\n", stops[true],
           stops[false]);
    REQUIRE(stops[true] > 100 * count && stops[false] > 100 * count);
}

/* Below a chunk, each kind of chunked copy, each loop of the general one, and many steps. */
static const size_t all_sizes[] = {7, 12, 24, 48, 128, 256, 300, 4500};
static const size_t two_sizes[] = {40, 300};

static void every_operation_passes_one_that_has_stopped(void)
{
    needs_takeovers();
    stop_everywhere(NOBODY, all_sizes, COUNT(all_sizes), EITHER);
}

static void and_one_that_has_stopped_while_taking_over(void)
{
    needs_takeovers();
    stop_everywhere(THREAD, two_sizes, COUNT(two_sizes), EITHER);
}

static void and_one_that_has_stopped_inside_a_handler(void)
{
    needs_takeovers();
    stop_everywhere(HANDLER, two_sizes, COUNT(two_sizes), EITHER);
}

/* It finishes the job, and does its own operation, outside restartable sequences. */
static void a_thread_that_pins_the_slot_passes_one_too(void)
{
    needs_takeovers();
    static const size_t sizes[] = {40, 4500};
    trial.rival_pins = true;
    stop_everywhere(NOBODY, sizes, COUNT(sizes), THREAD);
}

static void a_handler_needs_no_membarrier(void)
{
    needs_restartable_table();
    refuse_system_call(MEMBARRIER_CALL);
    stop_everywhere(HANDLER, two_sizes, COUNT(two_sizes), HANDLER);
}

/* A breakpoint aborts a restartable sequence just as preemption does. */
static void an_operation_that_is_merely_aborted_makes_no_system_call(void)
{
    static const uint32_t calls[] = {SYS_gettid, SYS_futex, SYS_rt_sigprocmask, MEMBARRIER_CALL};
    needs_takeovers();
    for (size_t i = 0; i < COUNT(calls); i++)
        forbid_system_call(calls[i]);
    stop_everywhere(NOBODY, all_sizes, COUNT(all_sizes), NOBODY);
}

RUN_CASES(TEST(every_operation_passes_one_that_has_stopped),
          TEST(and_one_that_has_stopped_while_taking_over),
          TEST(and_one_that_has_stopped_inside_a_handler),
          TEST(a_thread_that_pins_the_slot_passes_one_too), TEST(a_handler_needs_no_membarrier),
          TEST(an_operation_that_is_merely_aborted_makes_no_system_call))
