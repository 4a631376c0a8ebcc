/*
 * The table's routines for the widest integer, on a CPU that lacks its instructions. Linked against
 * libatomic.a, to reach the slots and the generic protocol, which other instances of the library
 * use.
 */
#include "alarm.h"
#include "widest.h"

#include "atomrt/atomrt.h"
#include "table/portable/integers.h"

enum { THREADS = 4 };
enum route { BY_UPDATE, BY_SYNC, BY_CAS, BY_GENERIC_CALL, BY_GENERIC_PROTOCOL, ROUTES };

static _Alignas(OWN_PAGE) widest memory[2];
static void *object = memory;
static int finished;

static void add_by(enum route route)
{
    widest seen = 0;
    switch (route) {
    case BY_UPDATE: WIDEST(lib_fetch_add)(object, STEP, RELAXED); break;
    case BY_SYNC: WIDEST(sync_sub_fetch)(object, -STEP); break;
    case BY_CAS:
        while (!WIDEST(lib_cas)(object, &seen, seen + STEP, RELEASE, RELAXED))
            REQUIRE(is_consistent(seen));
        break;
    case BY_GENERIC_CALL:
        while (!lib_cas(sizeof seen, object, &seen, &(widest){seen + STEP}, SEQ_CST, SEQ_CST))
            REQUIRE(is_consistent(seen));
        break;
    default:
        while (!generic.compare_exchange(sizeof seen, object, &seen, &(widest){seen + STEP},
                                         SEQ_CST, SEQ_CST))
            REQUIRE(is_consistent(seen));
    }
}

static void add_and_look(size_t index)
{
    widest latest = 0;
    for (unsigned long i = 0; i < repeats(2000000); i++) {
        add_by((enum route)((index + i / 64) % ROUTES));
        widest seen = load_by(object, i % 2);
        REQUIRE(is_consistent(seen) && seen > latest);
        latest = seen;
    }
}

static void require_total(unsigned long additions)
{
    REQUIRE(load_by(object, false) == STEP * additions);
}

static void they_exclude_the_generic_protocol(void)
{
    /* The least alignment that the ABI gives, which on m68k is 2. */
    object = (unsigned char *)memory + __alignof__(widest);
    load_by(object, false);
    REQUIRE(is_locked_integer(sizeof(widest), object));
    run_together(THREADS, add_and_look);
    require_total(THREADS * repeats(2000000));
}

static int interruptions;
static int interrupted_writes;

static HANDLER void load_in_handler(int signal)
{
    (void)signal;
    __atomic_fetch_add(&interrupted_writes, GET(slot_of(object)->version) & 1, __ATOMIC_RELAXED);
    REQUIRE(is_consistent(
        load_by(object, __atomic_fetch_add(&interruptions, 1, __ATOMIC_RELAXED) % 2)));
}

static unsigned long additions[2];

static void add_until_interrupted_enough(size_t index)
{
    for (; GET(interrupted_writes) < 20 || GET(interruptions) < 200; additions[index]++)
        add_by((enum route)(additions[index] % ROUTES));
}

static void handlers_load_beside_them(void)
{
    /* Otherwise x86's loads would be patient with the other thread. */
    atomrt_prepare();
    signal_every(1000, load_in_handler);
    run_together(COUNT(additions), add_until_interrupted_enough);
    signal_every(0, SIG_IGN);
    require_total(additions[0] + additions[1]);
}

static void add_or_fork(size_t index)
{
    if (index > 0) {
        for (unsigned long i = 0; !GET(finished); i++)
            add_by((enum route)(i % BY_GENERIC_CALL));
        return;
    }
    for (int forks = 0; forks < 30; forks++) {
        pid_t child = fork();
        if (child == 0) {
            add_by(BY_UPDATE);
            _exit(!is_consistent(load_by(object, false)));
        }
        require_success(child);
    }
    SET(finished, 1);
}

static void a_child_can_use_what_they_were_writing(void)
{
    run_together(3, add_or_fork);
}

static void each_wakes_the_sleepers_and_wipes_the_stage(void)
{
    static const unsigned char wiped[STAGE_SIZE];
    struct slot *slot = slot_of(object);
    add_by(BY_UPDATE);
    /* A comparison starts from 0, so each of those also fails once. */
    for (enum route route = 0; route < ROUTES; route++) {
        slot->wakeups |= HAS_SLEEPERS;
        add_by(route);
        REQUIRE(!(slot->wakeups & HAS_SLEEPERS) && memcmp(stage_of(slot), wiped, STAGE_SIZE) == 0);
    }
    slot->wakeups |= HAS_SLEEPERS;
    REQUIRE(!WIDEST(lib_cas)(object, &(widest){0}, 0, RELAXED, RELAXED));
    REQUIRE(!(slot->wakeups & HAS_SLEEPERS));
}

static void they_count_laps(void)
{
    struct slot *slot = slot_of(object);
    add_by(BY_UPDATE);
    struct stamp stamp = read_stamp(slot, ACQUIRE);
    slot->version += (uintptr_t)UINT32_MAX - 3;
    add_by(BY_UPDATE);
    add_by(BY_UPDATE);
    REQUIRE((uint32_t)slot->version == (uint32_t)stamp.version && !stamp_holds(slot, stamp));
}

RUN_CASES(TEST(they_exclude_the_generic_protocol), TEST(handlers_load_beside_them),
          TEST(a_child_can_use_what_they_were_writing),
          TEST(each_wakes_the_sleepers_and_wipes_the_stage), TEST(they_count_laps))
