/* Faults of GCC 12's library or compiler-rt's. docs/testing.md shows how to see them there. */
#include "support/cases.h"

#include <time.h>

static _Alignas(PAGE) unsigned char memory[4 * PAGE];

static void load_of_12_or_16_bytes_from_a_read_only_page(void)
{
    unsigned char *page = guarded_pages(PAGE);
    unsigned char value[16];
    memset(page, 7, PAGE);
    protect(page, PAGE, READ_ONLY);
    lib_load(12, page, value, SEQ_CST);
    REQUIRE(memcmp(value, page, 12) == 0);
    if (widest_load_may_write() && sizeof(widest) == 16)
        return;
    lib_load(16, page, value, SEQ_CST);
    REQUIRE(memcmp(value, page, 16) == 0);
#ifdef __SIZEOF_INT128__
    REQUIRE((unsigned char)lib_load_16(page, SEQ_CST) == 7);
#endif
}

static void store_3000_bytes(size_t index)
{
    unsigned char value[3000];
    unsigned char *object = memory + index * (PAGE + PAGE / 2);
    memset(value, (int)index + 1, sizeof value);
    for (unsigned long i = repeats(200000); i > 0; i--)
        lib_store(sizeof value, object, value, SEQ_CST);
    REQUIRE(memcmp(object, value, sizeof value) == 0);
}

static void large_objects_half_a_page_apart_do_not_deadlock(void)
{
    run_together(2, store_3000_bytes);
}

static uint64_t contributions[2];

/* Thread 0 adds by CAS; thread 1 empties the counter by exchange. */
static void add_or_take_12_bytes(size_t index)
{
    uint64_t total = 0;
    for (unsigned long i = repeats(2000000); i > 0; i--) {
        uint32_t seen[3] = {0};
        if (index == 0) {
            while (!lib_cas(12, memory, seen, (uint32_t[3]){seen[0] + 1}, SEQ_CST, SEQ_CST)) {
            }
            total++;
        } else {
            lib_exchange(12, memory, (uint32_t[3]){0}, seen, SEQ_CST);
            total += seen[0];
        }
    }
    contributions[index] = total;
}

static void cas_and_exchange_on_12_bytes_exclude_each_other(void)
{
    uint32_t left[3];
    run_together(2, add_or_take_12_bytes);
    lib_load(12, memory, left, SEQ_CST);
    REQUIRE(contributions[0] == contributions[1] + left[0]);
}

static void exchange_with_one_buffer_for_new_and_old(void)
{
    unsigned char value[1000];
    for (size_t size = 1; size <= sizeof value; size++) {
        memset(memory, 1, size);
        memset(value, 2, size);
        lib_exchange(size, memory, value, value, SEQ_CST);
        REQUIRE(is_whole(value, size) && value[0] == 1 && is_whole(memory, size) && memory[0] == 2);
    }
}

static unsigned char *views[2];

static void count_through_own_view(size_t index)
{
    for (unsigned long i = repeats(1000000); i > 0; i--) {
        uint64_t seen[4] = {0};
        while (
            !lib_cas(32, views[index] + 128, seen, (uint64_t[4]){seen[0] + 1}, SEQ_CST, SEQ_CST)) {
        }
    }
}

static void a_page_mapped_twice_loses_no_update(void)
{
    uint64_t total[4];
    if (!SECOND_MAPPINGS_ARE_ATOMIC)
        skip("the table is wide");
    map_twice(views, PAGE);
    run_together(2, count_through_own_view);
    lib_load(32, views[0] + 128, total, SEQ_CST);
    REQUIRE(total[0] == 2 * repeats(1000000));
}

static int finished;

static void *store_until_finished(void *unused)
{
    static unsigned char value[2 * PAGE];
    while (!GET(finished))
        lib_store(sizeof value, memory, value, SEQ_CST);
    return unused;
}

/* A spinner burns its CPU until the kernel throttles it, about a second each time. */
static void a_real_time_thread_does_not_spin_on_a_preempted_owner(void)
{
    static unsigned char value[2 * PAGE];
    pthread_t ordinary;
    if (!become_real_time_on_one_cpu(&ordinary, store_until_finished))
        skip("real-time scheduling is not permitted here");
    for (int i = 0; i < 200; i++) {
        struct timespec used;
        usleep(500);
        if (i % 2)
            lib_store(sizeof value, memory, value, SEQ_CST);
        else
            lib_load(sizeof value, memory, value, SEQ_CST);
        REQUIRE(clock_gettime(CLOCK_THREAD_CPUTIME_ID, &used) == 0 && used.tv_sec < 3);
    }
    SET(finished, 1);
    join_thread(ordinary);
}

#if defined(__x86_64__) && !defined(ATOMRT_PORT_GENERIC)
static uint64_t *field;

static void add_inline_or_by_call(size_t index)
{
    for (unsigned long i = repeats(300000); i > 0; i--) {
        uint64_t seen;
        if (index == 0) {
            __asm__ volatile("lock addq $1, (%0)" ::"r"(field) : "memory", "cc");
            continue;
        }
        lib_load(8, field, &seen, SEQ_CST);
        while (!lib_cas(8, field, &seen, &(uint64_t){seen + 1}, SEQ_CST, SEQ_CST)) {
        }
    }
}
#endif

static void a_call_excludes_an_inline_lock_on_a_misaligned_field(void)
{
#if defined(__x86_64__) && !defined(ATOMRT_PORT_GENERIC)
    static const size_t offsets[] = {1, 4, 12, 29, 55};
    for (size_t i = 0; i < COUNT(offsets); i++) {
        uint64_t total;
        memset(memory, 0, 64);
        field = (void *)(memory + offsets[i]);
        run_together(2, add_inline_or_by_call);
        memcpy(&total, memory + offsets[i], sizeof total);
        REQUIRE(total == 2 * repeats(300000));
    }
#else
    skip("only x86-64 has locked instructions on misaligned 8-byte fields");
#endif
}

RUN_CASES(TEST(load_of_12_or_16_bytes_from_a_read_only_page),
          TEST(large_objects_half_a_page_apart_do_not_deadlock),
          TEST(cas_and_exchange_on_12_bytes_exclude_each_other),
          TEST(exchange_with_one_buffer_for_new_and_old), TEST(a_page_mapped_twice_loses_no_update),
          TEST(a_real_time_thread_does_not_spin_on_a_preempted_owner),
          TEST(a_call_excludes_an_inline_lock_on_a_misaligned_field))
