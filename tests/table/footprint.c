/* Linked against libatomic.a, to see which of the table's pages have been touched. */
#include "support/cases.h"

#include "table/slots/owner.h"

#include <atomrt/atomrt.h>
#include <sys/mman.h>

#ifdef __OpenBSD__
#define mincore(pages, size, resident) ((void)(pages), skip("OpenBSD has no mincore"), 0)
#endif

static _Alignas(PAGE) unsigned char object[32];

/* Counts the pages that lie wholly inside the table. Reading a page makes it count too. */
static size_t touched_pages(void)
{
    unsigned char resident[sizeof atomrt_slots / PAGE];
    size_t pages = COUNT(resident) - 1;
    unsigned char *first = (unsigned char *)atomrt_slots + -(uintptr_t)atomrt_slots % PAGE;
    if (page_size() != PAGE)
        skip("needs 4 KiB pages");
    REQUIRE(mincore(first, pages * PAGE, (void *)resident) == 0);
    size_t count = 0;
    for (size_t i = 0; i < pages; i++)
        count += resident[i] & 1;
    return count;
}

static void start_up_and_fork_touch_only_slots_in_use(void)
{
    REQUIRE(atomrt_mechanism_for(sizeof object, object) == ATOMRT_TABLE);
    REQUIRE(touched_pages() == 0);
    increment_bytes(sizeof object, object);
    pid_t child = fork();
    REQUIRE(touched_pages() <= 1);
    if (child == 0)
        _exit(0);
    require_success(child);
}

static void a_load_writes_nothing_shared(void)
{
    unsigned char value[sizeof object];
    static struct slot before;
    increment_bytes(sizeof object, object);
    memcpy(&before, slot_of(object), sizeof before);
    lib_load(sizeof object, object, value, SEQ_CST);
    REQUIRE(value[0] == 1 && memcmp((char *)&before, (char *)slot_of(object), sizeof before) == 0);
}

/* Winds the version forward by all but a few of 2^32 steps, as a long pause would. */
static void a_stamp_does_not_survive_a_32_bit_wrap(void)
{
    struct slot *slot = slot_of(object);
    increment_bytes(sizeof object, object);
    struct stamp stamp = read_stamp(slot, ORDER_ACQUIRE);
    REQUIRE(stamp_holds(slot, stamp));
    slot->version += (uintptr_t)UINT32_MAX - 3;
    increment_bytes(sizeof object, object);
    increment_bytes(sizeof object, object);
    REQUIRE((uint32_t)slot->version == (uint32_t)stamp.version && !stamp_holds(slot, stamp));
}

static bool points_into(const void *start, size_t length, const void *memory, size_t size)
{
    const uintptr_t *words = start;
    for (size_t i = 0; i < length / sizeof *words; i++)
        if (words[i] - (uintptr_t)memory < size)
            return true;
    return false;
}

static bool table_points_into(const void *memory, size_t size)
{
    for (struct slot *slot = atomrt_slots; slot < atomrt_slots + SLOT_COUNT; slot++)
        if (points_into(slot, sizeof *slot, memory, size) ||
            points_into(stage_of(slot), STAGE_SIZE, memory, size))
            return true;
    return false;
}

/* A leak checker or a garbage collector would take any of these for a live reference. */
static void a_slot_keeps_no_pointer_to_the_object_its_buffers_or_its_values(void)
{
    enum { WORDS = 100 };
    static _Alignas(64) struct {
        void *object[WORDS], *desired[WORDS], *other[WORDS];
    } all;
    for (size_t size = 24; size <= sizeof all.object; size += sizeof(void *)) {
        for (size_t i = 0; i < WORDS; i++)
            all.object[i] = all.desired[i] = all.other[i] = &all;
        lib_store(size, all.object, all.desired, SEQ_CST);
        REQUIRE(!table_points_into(&all, sizeof all));
        lib_exchange(size, all.object, all.desired, all.other, SEQ_CST);
        REQUIRE(!table_points_into(&all, sizeof all));
        lib_exchange(size, all.object, all.desired, all.desired, SEQ_CST);
        REQUIRE(!table_points_into(&all, sizeof all));
        REQUIRE(lib_cas(size, all.object, all.other, all.desired, SEQ_CST, SEQ_CST));
        REQUIRE(!table_points_into(&all, sizeof all));
    }
}

/* Wherever it lies, a run of 128 pages has a slot for each line, unless all pages share theirs. */
static void an_array_is_spread_over_the_slots(void)
{
    enum { PAGES = 128, LINE = 64 };
    uint32_t seed = 1;
    for (int run = 0; run < 20; run++) {
        static bool is_used[SLOT_COUNT];
        uintptr_t first = (uintptr_t)next_random(&seed) * PAGE;
        size_t used = 0;
        memset(is_used, 0, sizeof is_used);
        for (size_t offset = 0; offset < (size_t)PAGES * PAGE; offset += LINE) {
            size_t index = (size_t)(slot_of((void *)(first + offset)) - atomrt_slots);
            REQUIRE(index < SLOT_COUNT);
            used += !is_used[index];
            is_used[index] = true;
        }
        REQUIRE(used == (SECOND_MAPPINGS_ARE_ATOMIC ? 1 : PAGES) * PAGE / LINE);
    }
}

/* No race would show this surely, since it takes two writers and a reader at one instant. */
static void each_slot_has_a_stage_of_its_own(void)
{
    for (struct slot *slot = atomrt_slots; slot < atomrt_slots + SLOT_COUNT; slot++) {
        REQUIRE(slot->owner == OWNER_UNUSED);
        REQUIRE(is_whole(stage_of(slot), STAGE_SIZE) && *stage_of(slot) == 0);
        memset(stage_of(slot), 1, STAGE_SIZE);
    }
}

/* AArch64 ignores a pointer's top byte, and x86 can. Nothing here follows the tagged one. */
static void a_tag_does_not_make_another_object(void)
{
    struct slot *slot = slot_of(object);
    slot->job = (struct job){.target = disguise(object), .size = sizeof object};
    for (uint64_t tag = 0; tag <= UINT8_MAX; tag++) {
        const void *tagged = (void *)((uintptr_t)object ^ (uintptr_t)(tag << 56));
        REQUIRE(slot_of(tagged) == slot && !job_is_elsewhere(slot, sizeof object, tagged));
    }
}

static unsigned char *zeros;

static void *store_once(void *unused)
{
    lib_store(sizeof object, object, zeros, SEQ_CST);
    return unused;
}

/* Plays an owner that is always moving, since a real one leaves gaps that luck can find. */
static void a_starving_thread_asks_for_a_standoff_which_expires(void)
{
    struct slot *slot = slot_of(object);
    zeros = guarded_pages(sizeof object);
    increment_bytes(sizeof object, object);
    SET(slot->owner, port_thread_id() | OWNER_PINNED);
    pthread_t starving = start_thread(store_once, NULL);
    while (!GET(slot->standoff)) {
        SET(slot->version, slot->version + 2);
        atomrt_wake_sleepers(slot);
    }
    SET(slot->owner, OWNER_FREE);
    atomrt_wake_sleepers(slot);
    join_thread(starving);
    REQUIRE(object[0] == 0 && !slot->standoff);

    slot->standoff = true;
    store_once(NULL);
    REQUIRE(!slot->standoff);
}

/* Sleeps time out, so a wake-up that is never sent would show only as delay. */
#define REQUIRE_WAKE_UP(call) \
    (slot_of(memory)->wakeups |= HAS_SLEEPERS, (void)(call), \
     REQUIRE(!(slot_of(memory)->wakeups & HAS_SLEEPERS)))

static void every_kind_of_write_wakes_the_sleepers(void)
{
    enum { LARGEST = 2 * PAGE };
    unsigned char *memory = guarded_pages(LARGEST);
    unsigned char *desired = guarded_pages(LARGEST);
    unsigned char *other = guarded_pages(LARGEST);
    for (size_t size = 24; size <= LARGEST; size += size < 300 ? 16 : size / 2) {
        REQUIRE_WAKE_UP(lib_store(size, memory, desired, SEQ_CST));
        REQUIRE_WAKE_UP(lib_exchange(size, memory, desired, other, SEQ_CST));
        REQUIRE_WAKE_UP(lib_exchange(size, memory, other, other, SEQ_CST));
        other[0] = 1;
        REQUIRE_WAKE_UP(REQUIRE(!lib_cas(size, memory, other, desired, SEQ_CST, SEQ_CST)));
        REQUIRE_WAKE_UP(REQUIRE(lib_cas(size, memory, other, desired, SEQ_CST, SEQ_CST)));
    }
}

RUN_CASES(TEST(a_starving_thread_asks_for_a_standoff_which_expires),
          TEST(every_kind_of_write_wakes_the_sleepers),
          TEST(start_up_and_fork_touch_only_slots_in_use), TEST(a_load_writes_nothing_shared),
          TEST(an_array_is_spread_over_the_slots), TEST(a_tag_does_not_make_another_object),
          TEST(each_slot_has_a_stage_of_its_own), TEST(a_stamp_does_not_survive_a_32_bit_wrap),
          TEST(a_slot_keeps_no_pointer_to_the_object_its_buffers_or_its_values))
