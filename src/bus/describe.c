/* Failures in words. Writes only into the caller's buffer, and needs no C library. */
#include "windows.h"

static const struct {
    const char *name, *meaning;
} statuses[] = {
    {"ok", "Nothing went wrong."},
    {"refused", "The bus cannot make this operation atomic for this size, address or value."},
    {"invalid argument", "The driver was misused."},
    {"unsupported request",
     "The far side answered UR or DECERR, or has no exclusive monitor there."},
    {"aborted", "The far side answered CA or SLVERR."},
    {"poisoned", "The answer was marked as bad data."},
    {"protocol error", "The answer broke the bus's rules."},
    {"timed out", "No answer came, or the interface never became free."},
    {"contended", "Other writers won until the retries were used up."}};

static const char *const operations[] = {"exchange",  "fetch_add",       "fetch_sub",  "fetch_and",
                                         "fetch_or",  "fetch_xor",       "fetch_nand", "fetch_max",
                                         "fetch_min", "fetch_umax",      "fetch_umin", "load",
                                         "store",     "compare_exchange"};

EXPORT const char *atomrt_bus_status_name(enum atomrt_bus_status status)
{
    return (unsigned)status < COUNT_OF(statuses) ? statuses[status].name : "unknown";
}

struct text {
    char *next;
    const char *last; /* kept for the terminator */
};

static void add_words(struct text *text, const char *words)
{
    while (*words && text->next < text->last)
        *text->next++ = *words++;
    *text->next = '\0';
}

static void add_number(struct text *text, uint64_t number, unsigned base)
{
    char digits[sizeof "18446744073709551615"];
    char *first = digits + sizeof digits - 1;
    *first = '\0';
    do
        *--first = "0123456789abcdef"[number % base];
    while (number /= base);
    add_words(text, first);
}

EXPORT char *atomrt_bus_describe(const struct atomrt_bus_failure *failure,
                                 char description[ATOMRT_BUS_DESCRIPTION_SIZE])
{
    struct text text = {description, description + ATOMRT_BUS_DESCRIPTION_SIZE - 1};
    struct target target;
    bool is_mapped = atomrt_bus_find_window(failure->size, failure->object, &target);
    add_words(&text, "atomrt: ");
    add_number(&text, failure->size, 10);
    add_words(&text, "-byte ");
    add_words(&text, (unsigned)failure->operation < COUNT_OF(operations)
                         ? operations[failure->operation]
                         : "operation");
    add_words(&text, " at 0x");
    add_number(&text, (uintptr_t)failure->object, 16);
    if (is_mapped && target.is_inside) {
        add_words(&text, " (bus address 0x");
        add_number(&text, target.address, 16);
        add_words(&text, ")");
    }
    add_words(&text, ": ");
    add_words(&text, atomrt_bus_status_name(failure->status));
    add_words(&text, ". ");
    if (is_mapped && !target.is_inside)
        add_words(&text, "The object lies across the edge of a window.");
    else if ((unsigned)failure->status < COUNT_OF(statuses))
        add_words(&text, statuses[failure->status].meaning);
    return description;
}
