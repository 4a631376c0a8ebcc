/* Every atomic call looks here, so looking takes no lock and writes nothing. */
#include "windows.h"

#include "core/integer.h"

/* A window's `phase` only counts up, so a reader can tell that it was reused under its feet. */
enum { FREE, FILLING, CHECKING, LIVE, PHASES };

static struct window {
    uint32_t phase;
    uintptr_t first;
    uintptr_t last;
    uint64_t address;
    struct atomrt_bus *bus;
} windows[ATOMRT_BUS_MOST_WINDOWS];

static uint32_t windows_ever_used;

/* Not the integer_ functions, which would come back here. */
#define READ(word, order) ((uintptr_t)port_load(sizeof(word), (void *)&(word), order))
#define WRITE(word, value, order) port_store(sizeof(word), &(word), value, order)

static bool overlaps(const struct window *window, unsigned least_phase, uintptr_t first,
                     uintptr_t last)
{
    /* Acquire, then a fence: the range is read between the two looks at the phase. */
    uintptr_t phase = READ(window->phase, ORDER_ACQUIRE);
    if (phase % PHASES < least_phase || first > READ(window->last, ORDER_RELAXED) ||
        last < READ(window->first, ORDER_RELAXED))
        return false;
    port_fence(ORDER_ACQUIRE);
    return READ(window->phase, ORDER_RELAXED) / PHASES == phase / PHASES;
}

bool atomrt_bus_find_window(size_t size, const volatile void *object, struct target *target)
{
    uintptr_t first = (uintptr_t)object;
    uintptr_t last = first + size - (size != 0);
    /* Relaxed: the program has ordered mapping a window before using it. */
    const struct window *end = windows + READ(windows_ever_used, ORDER_RELAXED);
    for (const struct window *window = windows; window < end; window++)
        if (overlaps(window, LIVE, first, last)) {
            target->bus = window->bus;
            target->address = window->address + (first - window->first);
            target->is_inside = first >= window->first && last <= window->last;
            return true;
        }
    return false;
}

static bool advance(struct window *window, unsigned from)
{
    uint32_t phase = (uint32_t)READ(window->phase, ORDER_RELAXED);
    return phase % PHASES == from && integer_compare_exchange_4(&window->phase, &phase, phase + 1,
                                                                __ATOMIC_SEQ_CST, __ATOMIC_RELAXED);
}

EXPORT enum atomrt_bus_status atomrt_bus_map(struct atomrt_bus *bus, const volatile void *window,
                                             size_t size, uint64_t address)
{
    uintptr_t first = (uintptr_t)window;
    uintptr_t last = first + size - 1;
    /* Null is how __atomic_is_lock_free asks about ordinary memory. */
    if (!bus || !window || size == 0 || last < first || address + (size - 1) < address ||
        (first | size | address) % LARGEST_VALUE != 0)
        return ATOMRT_BUS_INVALID;
    struct window *own = windows;
    while (!advance(own, FREE))
        if (++own == windows + ATOMRT_BUS_MOST_WINDOWS)
            return ATOMRT_BUS_INVALID;

    /* A reader that sees the new range must also see that the phase has moved. */
    port_fence(ORDER_RELEASE);
    WRITE(own->first, first, ORDER_RELAXED);
    WRITE(own->last, last, ORDER_RELAXED);
    own->address = address;
    own->bus = bus;
    integer_update_4(OP_UMAX, &windows_ever_used, (uint32_t)(own - windows) + 1, __ATOMIC_RELAXED,
                     OLD_VALUE);

    /* Announce, fence, then look: of two overlapping windows, at least one sees the other. */
    advance(own, FILLING);
    port_fence(ORDER_SEQ_CST);
    for (const struct window *other = windows; other < windows + ATOMRT_BUS_MOST_WINDOWS; other++)
        if (other != own && overlaps(other, CHECKING, first, last)) {
            WRITE(own->phase, own->phase + PHASES - CHECKING, ORDER_RELEASE);
            return ATOMRT_BUS_INVALID;
        }
    advance(own, CHECKING);
    return ATOMRT_BUS_OK;
}

EXPORT enum atomrt_bus_status atomrt_bus_unmap(const volatile void *window)
{
    uintptr_t first = (uintptr_t)window;
    for (struct window *own = windows; own < windows + ATOMRT_BUS_MOST_WINDOWS; own++)
        if (overlaps(own, LIVE, first, first) && own->first == first && advance(own, LIVE))
            return ATOMRT_BUS_OK;
    return ATOMRT_BUS_INVALID;
}
