/* Counting calls in the log. Its words are relaxed, since the tool reads them only at the end. */
#include "trace/count.h"

#include "core/object.h"
#include "os/instances.h"
#include "os/memory.h"
#include "trace/entries.h"
#include "trace/places.h"

#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <sys/file.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <unistd.h>

static struct trace_log *trace_log;

/* This process's way from a call to its record, without asking where the caller lies. */
static struct known_call {
    uintptr_t state;
    struct {
        uintptr_t caller, function, size, mechanism;
    } key;
    struct trace_record *record;
} known_calls[4 * MOST_TRACED_SITES];

static uint32_t known_site_count;

/* Returns the old value. */
INLINE uint32_t increment(uint32_t *word)
{
    return (uint32_t)native_update(OP_ADD, sizeof *word, word, 1, ORDER_RELAXED);
}

/* Returns the old low half. */
INLINE uint32_t add_to_tally(struct tally *tally)
{
    uint32_t low = increment(&tally->low);
    if (low == UINT32_MAX)
        increment(&tally->high);
    return low;
}

/* The shared lock lasts as long as the mapping, and so shows the tool that this process runs. */
static __attribute__((constructor(102))) void open_log(void)
{
    int saved_errno = errno;
    const char *path = secure_getenv(TRACE_LOG_VARIABLE);
    int file = path ? open(path, O_RDWR | O_NOFOLLOW | O_NONBLOCK | O_CLOEXEC) : -1;
    struct stat status;
    if (file >= 0 && fstat(file, &status) == 0 && status.st_size == sizeof *trace_log &&
        status.st_uid == geteuid()) {
        struct trace_log *log =
            mmap(NULL, sizeof *log, PROT_READ | PROT_WRITE, MAP_SHARED, file, 0);
        if (log != MAP_FAILED && log->magic == TRACE_LOG_MAGIC) {
            flock(file, LOCK_SH | LOCK_NB);
            increment(&log->loads);
            /* Otherwise a plugin that is loaded again and again would map it each time. */
            atomrt_pin_module();
            trace_log = log;
        }
    }
    if (file >= 0)
        close(file);
    errno = saved_errno;
}

static bool is_on_table(size_t size, uintptr_t address)
{
    return atomrt_object_mechanism(size, (const void *)address) == ATOMRT_TABLE;
}

static void find_remedies(struct trace_record *record)
{
    for (uint32_t width = 1; width <= sizeof(wide_int); width *= 2) {
        if (!is_on_table(width, width))
            record->widest_lock_free = width;
        if (!record->lock_free_alignment && width >= record->key.size &&
            !is_on_table(record->key.size, width))
            record->lock_free_alignment = width;
    }
}

static void name_place(struct call_key *key, uintptr_t caller)
{
    struct traced_module wanted = {0};
    uintptr_t offset;
    /* The return address may already be in the next line or function. */
    if (!caller || !atomrt_find_place(caller - 1, &wanted, &offset))
        return;
    struct traced_module *module = find_entry(ENTRIES(trace_log->modules, path), &wanted, true);
    key->module = module ? (uintptr_t)(module - trace_log->modules) + 1 : 0;
    key->offset = module ? offset : 0;
}

static COLD struct trace_record *find_record(const struct known_call *call)
{
    struct trace_record wanted = {
        .key = {.size = call->key.size, .mechanism = call->key.mechanism}};
    const char *function = (const char *)call->key.function;
    memcpy(wanted.key.function, function, strlen(function));
    if (wanted.key.mechanism == ATOMRT_TABLE)
        find_remedies(&wanted);
    name_place(&wanted.key, call->key.caller);
    struct trace_record *record = find_entry(ENTRIES(trace_log->records, key), &wanted, false);
    if (record)
        return record;
    if (wanted.key.module && increment(&trace_log->site_count) >= MOST_TRACED_SITES)
        wanted.key.module = wanted.key.offset = 0;
    return find_entry(ENTRIES(trace_log->records, key), &wanted, true);
}

/* Once there are too many sites, the calls of the rest go together. */
static COLD struct known_call *learn_call(struct known_call call)
{
    if (word_load(&known_site_count, ORDER_RELAXED) < 2 * MOST_TRACED_SITES)
        increment(&known_site_count);
    else
        call.key.caller = 0;
    struct known_call *known = find_entry(ENTRIES(known_calls, key), &call, false);
    if (known)
        return known;
    int saved_errno = errno;
    call.record = find_record(&call);
    errno = saved_errno;
    return find_entry(ENTRIES(known_calls, key), &call, true);
}

/*
 * Asking the kernel costs as much as thousands of calls. So it is asked at a record's first call,
 * now and then afterwards, and for the first pairs of a record and a page that the process meets.
 */
static bool is_due_a_look(const struct trace_record *record, uint32_t earlier_calls,
                          const void *object)
{
    enum { CALLS_BETWEEN_LOOKS = 1 << 16, MOST_PAIRS = 1024 };
    static struct pair {
        uintptr_t state;
        uintptr_t key[2];
    } pairs[2 * MOST_PAIRS];
    static uint32_t pair_count;
    struct pair pair = {.key = {(uintptr_t)record, (uintptr_t)object / SMALLEST_PAGE}};
    if (word_load(&pair_count, ORDER_RELAXED) >= MOST_PAIRS ||
        find_entry(ENTRIES(pairs, key), &pair, false))
        return earlier_calls % CALLS_BETWEEN_LOOKS == 0;
    find_entry(ENTRIES(pairs, key), &pair, true);
    increment(&pair_count);
    return true;
}

void atomrt_count_call(const char *function, size_t size, const void *object, const void *caller)
{
    if (!trace_log)
        return;
    uintptr_t mechanism = object ? atomrt_object_mechanism(size, object) : 0;
    struct known_call call = {.key = {(uintptr_t)caller, (uintptr_t)function, size, mechanism}};
    const struct known_call *known = find_entry(ENTRIES(known_calls, key), &call, false);
    if (UNLIKELY(!known))
        known = learn_call(call);
    struct trace_record *record = known ? known->record : NULL;
    uint32_t earlier_calls = add_to_tally(record ? &record->calls : &trace_log->uncounted);
    if (record && mechanism == ATOMRT_TABLE &&
        !word_load(&record->is_in_shared_memory, ORDER_RELAXED) &&
        is_due_a_look(record, earlier_calls, object) &&
        strcmp(atomrt_name_table(), "shared") != 0 && atomrt_sharing_of(object, 1) == SHARING_OTHER)
        word_store(&record->is_in_shared_memory, true, ORDER_RELAXED);
}
