/* Users of a shared table that are killed or stopped. It needs a kernel with robust futexes. */
#include "table.h"

#include "support/step.h"
#include "table/freeze.h"

enum { WORKERS = 4, LARGE = 1000, SHORT = 24 };

static uint32_t random_state;

static void seed_randomness(void)
{
    const char *seed = getenv("ATOMRT_TEST_SEED");
    random_state = seed ? (uint32_t)strtoul(seed, NULL, 10) : 1;
    printf("# seed %u\n", (unsigned)random_state);
}

static uint32_t random_below(uint32_t limit)
{
    return next_random(&random_state) % limit;
}

/* The first three share a slot. Only victims write `abandoned`, which may be left half written. */
static struct {
    _Alignas(16) u8 counter;
    unsigned char kept[SHORT];
    unsigned char abandoned[LARGE];
    u8 abandoned_integer;
    int is_over;
    unsigned long rounds[WORKERS];
} * common;

static void set_up(void)
{
    needs_robust_futexes();
    seed_randomness();
    share_with_children();
    REQUIRE(!strstr(atomrt_table_reason(), "robust"));
    common = shared_memory(sizeof *common);
}

static void work_until_over(size_t index)
{
    while (!GET(common->is_over)) {
        increment_bytes(SHORT, common->kept);
        lib_fetch_add_8(&common->counter, 1, SEQ_CST);
        SET(common->rounds[index], common->rounds[index] + 1);
    }
}

static void await_progress_of(size_t index)
{
    for (unsigned long before = GET(common->rounds[index]); GET(common->rounds[index]) == before;)
        usleep(100);
}

static void require_exact_counts(const pid_t *workers, size_t count)
{
    unsigned long total = 0;
    SET(common->is_over, 1);
    for (size_t i = 0; i < count; i++) {
        require_success(workers[i]);
        total += common->rounds[i];
    }
    REQUIRE(common->counter == total);
    REQUIRE(is_whole(common->kept, SHORT) && *common->kept == (unsigned char)total);
}

static void use_every_call_once(void)
{
    static unsigned char value[LARGE];
    static unsigned char old[LARGE];
    lib_store(SHORT, common->abandoned, value, SEQ_CST);
    lib_exchange(SHORT, common->abandoned, value, old, SEQ_CST);
    lib_cas(SHORT, common->abandoned, old, value, SEQ_CST, SEQ_CST);
    lib_load(SHORT, common->abandoned, old, SEQ_CST);
    lib_fetch_add_8(&common->abandoned_integer, 1, SEQ_CST);
}

static void work_until_killed(size_t index)
{
    for (unsigned char value[LARGE] = {0};;) {
        use_every_call_once();
        lib_exchange(LARGE, common->abandoned, value, value, SEQ_CST);
        SET(common->rounds[index], common->rounds[index] + 1);
    }
}

/* Two victims at once, so that some die asleep, or just woken, or clearing up after the other. */
static void seeded_kills_block_nobody_and_lose_nothing(void)
{
    pid_t processes[WORKERS];
    set_up();
    for (size_t i = 0; i < WORKERS; i++)
        processes[i] = start_process(i < 2 ? work_until_over : work_until_killed, i);
    for (unsigned long round = repeats(1000); round > 0; round--) {
        size_t victim = 2 + random_below(2);
        await_progress_of(victim);
        usleep(random_below(500));
        kill(processes[victim], SIGKILL);
        REQUIRE(was_killed(processes[victim]));
        await_progress_of(random_below(2));
        processes[victim] = start_process(work_until_killed, victim);
    }
    require_exact_counts(processes, 2);
}

static void seeded_stops_lose_nothing(void)
{
    pid_t workers[WORKERS];
    set_up();
    for (size_t i = 0; i < WORKERS; i++)
        workers[i] = start_process(work_until_over, i);
    for (unsigned long round = repeats(500); round > 0; round--) {
        size_t stopped = random_below(WORKERS);
        kill(workers[stopped], SIGSTOP);
        REQUIRE(waitpid(workers[stopped], NULL, WUNTRACED) == workers[stopped]);
        /* Now and then for longer than a waiter sleeps. */
        usleep(random_below(round % 16 ? 500 : 30000));
        kill(workers[stopped], SIGCONT);
        await_progress_of(stopped);
    }
    require_exact_counts(workers, WORKERS);
}

static void die_at_fault(int signal)
{
    (void)signal;
    raise(SIGKILL);
}

static void die_in_a_write(size_t index)
{
    (void)index;
    store_and_fault(NULL);
}

static void a_load_passes_a_dead_writer_and_repairs_nothing(void)
{
    unsigned char left[FROZEN_LARGEST];
    unsigned char seen[FROZEN_LARGEST];
    set_up();
    set_trap(shared_memory(2 * page_size()), FROZEN_LARGEST, die_at_fault);
    REQUIRE(was_killed(start_process(die_in_a_write, 0)));
    handle_faults_with(NULL);
    memcpy(left, frozen.object, sizeof left);
    lib_load(sizeof seen, frozen.object, seen, SEQ_CST);
    REQUIRE(memcmp(seen, left, sizeof left) == 0 && memcmp(frozen.object, left, sizeof left) == 0);
}

static void store_beside_the_frozen_object(size_t index)
{
    static const unsigned char value[SHORT];
    (void)index;
    lib_store(SHORT, two_pages() + (uintptr_t)frozen.object % PAGE, value, SEQ_CST);
}

static void *freeze_and_exec(void *unused)
{
    freeze_writer(two_pages(), 100);
    common->rounds[0] = (uintptr_t)frozen.object;
    SET(common->is_over, 1);
    execl("/proc/self/exe", "kills", "no such case", NULL);
    return unused;
}

static void exec_beside_a_writer(size_t index)
{
    (void)index;
    join_thread(start_thread(freeze_and_exec, NULL));
}

static void a_writer_that_exec_ends_blocks_nobody(void)
{
    int status;
    set_up();
    pid_t child = start_process(exec_beside_a_writer, 0);
    REQUIRE(waitpid(child, &status, 0) == child && WEXITSTATUS(status) == SKIPPED);
    frozen.object = (unsigned char *)common->rounds[0];
    store_beside_the_frozen_object(0);
}

static size_t steps_left;

static void die_when_due(void)
{
    if (steps_left-- == 0)
        raise(SIGKILL);
}

static void die_after(size_t steps)
{
    steps_left = steps;
    start_stepping(die_when_due);
    use_every_call_once();
    stop_stepping();
}

static void needs_stepping(void)
{
    steps_left = SIZE_MAX;
    start_stepping(die_when_due);
    stop_stepping();
}

static void a_kill_at_every_instruction_blocks_nobody(void)
{
    needs_stepping();
    set_up();
    use_every_call_once();
    size_t steps = 0;
    for (; was_killed(start_process(die_after, steps)); steps++) {
        unsigned char seen[SHORT];
        if (steps % 2)
            lib_load(SHORT, common->kept, seen, SEQ_CST);
        increment_bytes(SHORT, common->kept);
    }
    printf("# %zu instructions\n", steps);
    REQUIRE(steps > 200);
}

/* Before each system call, and at every 200th instruction. */
static void die_at_a_landmark(void)
{
    static unsigned instructions;
    if (++instructions % 200 == 0 || (next_instruction[0] == 0x0f && next_instruction[1] == 5))
        die_when_due();
}

static void die_while_creating(size_t landmarks)
{
    steps_left = landmarks;
    start_stepping(die_at_a_landmark);
    join_table();
    stop_stepping();
}

static void join_and_count(size_t times)
{
    join_table();
    while (times--)
        increment_bytes(SHORT, common->kept);
}

static void require_that_all_join_one_table(void)
{
    enum { TIMES = 1000 };
    pid_t joiners[WORKERS];
    memset(common->kept, 0, SHORT);
    for (size_t i = 0; i < WORKERS; i++)
        joiners[i] = start_process(join_and_count, TIMES);
    for (size_t i = 0; i < WORKERS; i++)
        require_success(joiners[i]);
    REQUIRE(*common->kept == (unsigned char)(WORKERS * TIMES));
    REQUIRE(unlink(table_path) == 0);
}

static void a_creator_may_die_at_any_system_call(void)
{
    needs_stepping();
    name_table();
    common = shared_memory(sizeof *common);
    size_t landmarks = 0;
    for (; was_killed(start_process(die_while_creating, landmarks)); landmarks++)
        require_that_all_join_one_table();
    unlink(table_path);
    REQUIRE(landmarks > 20);
}

static void creators_may_race_and_be_killed(void)
{
    seed_randomness();
    name_table();
    common = shared_memory(sizeof *common);
    for (unsigned long round = repeats(300); round > 0; round--) {
        pid_t creator = start_process(join_and_count, 0);
        if (round % 2)
            usleep(random_below(200));
        kill(creator, SIGKILL);
        require_that_all_join_one_table();
        was_killed(creator);
        unlink(table_path);
    }
}

RUN_CASES(TEST(seeded_kills_block_nobody_and_lose_nothing), TEST(seeded_stops_lose_nothing),
          TEST(a_load_passes_a_dead_writer_and_repairs_nothing),
          TEST(a_writer_that_exec_ends_blocks_nobody),
          TEST(a_kill_at_every_instruction_blocks_nobody),
          TEST(a_creator_may_die_at_any_system_call), TEST(creators_may_race_and_be_killed))
