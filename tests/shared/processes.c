/* The shared table among processes that all live. Linked with the archive, as fork.c is. */
#include "table.h"

#include "table/freeze.h"

#include <fcntl.h>

enum { PROCESSES = 3, ROOM = 2 * PAGE, LARGEST = 4000 };

/* Each is on the table on some CPU. The second crosses a block of 16 bytes. */
static const struct {
    size_t size, offset;
} extents[] = {{sizeof(widest), 0}, {12, 8}, {24, 56}, {256, 0}, {257, 1}, {LARGEST, 200}};

static int memory;
static unsigned long rounds;

static unsigned char *map_memory(int protection)
{
    /* Shifted, so that no two processes have it at the same address. */
    size_t shift = (size_t)getpid() % 61 * page_size() * 4;
    unsigned char *place = guarded_pages(shift + COUNT(extents) * ROOM) + shift;
    void *view = mmap(place, COUNT(extents) * ROOM, protection, MAP_SHARED | MAP_FIXED, memory, 0);
    REQUIRE(view != MAP_FAILED);
    return view;
}

static unsigned char *object_in(unsigned char *view, size_t index)
{
    return view + index * ROOM + extents[index].offset;
}

/*
 * Only these are raced. QEMU's user mode makes some 16-byte instructions atomic by stopping the
 * other threads, which leaves other processes running. A native load may also write.
 */
static bool is_on_table(unsigned char *view, size_t index)
{
    return !lib_is_lock_free(extents[index].size, object_in(view, index));
}

/* Unrelated to the others but for the name: it opens the table itself, and keeps no descriptor. */
static void count_on_every_object(size_t index)
{
    (void)index;
    join_table();
    unsigned char *view = map_memory(PROT_READ | PROT_WRITE);
    for (int file = 3; file < 64; file++)
        close(file);
    for (size_t i = 0; i < COUNT(extents); i++)
        for (unsigned long round = 0; round < rounds && is_on_table(view, i); round++)
            increment_bytes(extents[i].size, object_in(view, i));
}

static void processes_that_give_one_name_lose_no_update(void)
{
    pid_t children[PROCESSES];
    name_table();
    memory = memory_file(COUNT(extents) * ROOM);
    rounds = repeats(100000);
    for (size_t i = 0; i < PROCESSES; i++)
        children[i] = start_process(count_on_every_object, i);

    join_table();
    unsigned char *view = map_memory(PROT_READ);
    unsigned char seen[LARGEST];
    for (unsigned long round = 0; round < rounds; round++)
        for (size_t i = 0; i < COUNT(extents); i++)
            if (is_on_table(view, i)) {
                lib_load(extents[i].size, object_in(view, i), seen, (int)round % 2 * SEQ_CST);
                REQUIRE(is_whole(seen, extents[i].size));
            }
    for (size_t i = 0; i < PROCESSES; i++)
        require_success(children[i]);
    unlink(table_path);
    for (size_t i = 0; i < COUNT(extents); i++) {
        REQUIRE(is_whole(object_in(view, i), extents[i].size));
        REQUIRE(*object_in(view, i) ==
                (is_on_table(view, i) ? (unsigned char)(PROCESSES * rounds) : 0));
    }
}

static struct {
    u8 counter;
    u8 taken;
} * integers;

/* The halves stay equal, so that a tear shows. */
static const u8 both_halves = ((u8)1 << 32) + 1;

static void count_by_every_call(size_t index)
{
    u8 *counter = &integers->counter;
    for (unsigned long round = 0; round < rounds; round++) {
        u8 seen = lib_load_8(counter, ACQUIRE);
        REQUIRE(seen % both_halves == 0);
        while (!(index ? lib_cas_8(counter, &seen, seen + both_halves, SEQ_CST, SEQ_CST)
                       : lib_cas(8, counter, &seen, &(u8){seen + both_halves}, SEQ_CST, SEQ_CST))) {
        }
        lib_fetch_add_8(counter, both_halves, RELAXED);
        sync_add_fetch_8(counter, both_halves);
        lib_add_fetch_8(&integers->taken, lib_exchange_8(counter, 0, ACQ_REL), RELAXED);
    }
}

static void sized_and_generic_calls_mix(void)
{
    pid_t children[PROCESSES];
    share_with_children();
    integers = shared_memory(PAGE);
    rounds = repeats(200000);
    for (size_t i = 0; i < PROCESSES; i++)
        children[i] = start_process(count_by_every_call, i);
    for (size_t i = 0; i < PROCESSES; i++)
        require_success(children[i]);
    REQUIRE(integers->taken == both_halves * 3 * PROCESSES * rounds);
}

static void load_the_frozen_object(size_t index)
{
    unsigned char seen[FROZEN_LARGEST];
    (void)index;
    errno = EDOM;
    lib_load(frozen.size, frozen.object, seen, SEQ_CST);
    REQUIRE(errno == EDOM && is_whole(seen, frozen.size) && *seen >= FROZEN_NEW);
}

static void increment_the_frozen_object(size_t index)
{
    (void)index;
    increment_behind_writer(NULL);
}

static void a_child_waits_for_its_parents_writer(void)
{
    share_with_children();
    freeze_writer(shared_memory(2 * page_size()), 100);
    pid_t reader = start_process(load_the_frozen_object, 0);
    pid_t writer = start_process(increment_the_frozen_object, 0);
    usleep(200 * 1000);
    REQUIRE(waitpid(-1, NULL, WNOHANG) == 0);
    thaw_writer();
    require_success(reader);
    require_success(writer);
    require_store_and_increment();
}

static void check_the_private_object(size_t index)
{
    REQUIRE(is_whole(frozen.object, frozen.size));
    increment_the_frozen_object(index);
}

static void a_child_finds_its_private_object_whole(void)
{
    share_with_children();
    for (size_t size = 100; size <= FROZEN_LARGEST; size *= 20) {
        freeze_writer(two_pages(), size);
        pid_t child = start_process(check_the_private_object, 0);
        thaw_writer();
        require_success(child);
    }
}

static bool loads_early;

static void load_early_in_child(void)
{
    if (!loads_early)
        return;
    /* Until the parent's writer has finished, when the shared slot no longer shows the tear. */
    usleep(200 * 1000);
    load_the_frozen_object(0);
}

static void register_before_the_library(void)
{
    pthread_atfork(NULL, NULL, load_early_in_child);
}

__attribute__((section(".init_array.00100"),
               used)) static void (*const early)(void) = register_before_the_library;

static void so_does_a_handler_that_runs_before_ours(void)
{
    loads_early = true;
    a_child_finds_its_private_object_whole();
}

static void the_file_holds_no_value_and_no_address(void)
{
    static unsigned char file[4 * PAGE];
    name_table();
    join_table();
    int descriptor = open(table_path, O_RDONLY);
    unlink(table_path);
    unsigned char *object = freeze_writer(two_pages(), 100);
    ssize_t size = read(descriptor, file, sizeof file);
    REQUIRE(size > PAGE);
    const uintptr_t secrets[] = {(uintptr_t)object, -(uintptr_t)object,
                                 UINTPTR_MAX / 255 * FROZEN_OLD, UINTPTR_MAX / 255 * FROZEN_NEW};
    for (size_t i = 0; i < COUNT(secrets); i++)
        REQUIRE(!memmem(file, (size_t)size, &secrets[i], sizeof *secrets));
    thaw_writer();
}

static void require_refusal(const char *name, const char *words)
{
    errno = EDOM;
    const char *reason = atomrt_share(name);
    REQUIRE(errno == EDOM && reason && strstr(reason, words));
}

static void only_the_same_request_can_be_repeated(void)
{
    errno = EDOM;
    REQUIRE(strcmp(atomrt_table_name(), "shared") != 0 && errno == EDOM);
    share_with_children();
    increment_bytes(24, two_pages());
    REQUIRE(strcmp(atomrt_table_name(), "shared") == 0 && !atomrt_prepare());
    REQUIRE(!lib_is_lock_free(24, NULL));
    join_table();
    require_refusal("another", "another name");
}

static void a_request_after_the_first_use_is_refused(void)
{
    name_table();
    increment_bytes(24, two_pages());
    require_refusal(table_name, "already used");
    REQUIRE(strcmp(atomrt_table_name(), "shared") != 0 && access(table_path, F_OK) != 0);
}

static void a_refused_request_can_be_followed_by_another(void)
{
    char too_long[65] = "";
    memset(too_long, 'n', 64);
    const char *const names[] = {NULL, "", "a/b", "a b", "a\n", "\xc3\xa9", too_long};
    for (size_t i = 0; i < COUNT(names); i++)
        require_refusal(names[i], "a table's name is");
    name_table();
    REQUIRE(symlink("/dev/null", table_path) == 0);
    require_refusal(table_name, "a link");
    share_with_children();
}

static void the_variable_for_lock_freedom_counts_once_shared(void)
{
    setenv("ATOMRT_SAY_LOCK_FREE", "1", 1);
    require_refusal("", "a table's name is");
    REQUIRE(!lib_is_lock_free(24, NULL));
    share_with_children();
    for (size_t size = 1; size <= 40; size++)
        REQUIRE(lib_is_lock_free(size, NULL) && lib_is_lock_free(size, (void *)63));
    REQUIRE(atomrt_mechanism_for(24, NULL) == ATOMRT_TABLE);
}

static const char *answer;

static void share_or_use(size_t index)
{
    static unsigned char object[24];
    if (index)
        answer = atomrt_share(table_name);
    else
        increment_bytes(sizeof object, object);
}

static void race_the_first_use(size_t index)
{
    (void)index;
    run_together(2, share_or_use);
    REQUIRE(!answer == (strcmp(atomrt_table_name(), "shared") == 0));
}

static void a_request_that_races_the_first_use_answers_truly(void)
{
    name_table();
    for (unsigned long round = repeats(200); round > 0; round--)
        require_success(start_process(race_the_first_use, 0));
    unlink(table_path);
}

RUN_CASES(TEST(processes_that_give_one_name_lose_no_update), TEST(sized_and_generic_calls_mix),
          TEST(a_child_waits_for_its_parents_writer), TEST(a_child_finds_its_private_object_whole),
          TEST(so_does_a_handler_that_runs_before_ours),
          TEST(the_file_holds_no_value_and_no_address), TEST(only_the_same_request_can_be_repeated),
          TEST(a_request_after_the_first_use_is_refused),
          TEST(a_refused_request_can_be_followed_by_another),
          TEST(the_variable_for_lock_freedom_counts_once_shared),
          TEST(a_request_that_races_the_first_use_answers_truly))
