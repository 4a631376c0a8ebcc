#include "table/choice.h"

#include "os/kernel.h"
#include "table/loads.h"
#include "table/portable/portable.h"
#include "table/restartable/restartable.h"
#include "table/routes.h"
#include "table/shared/shared.h"

#include <string.h>

static bool is_asked_for(const char *table)
{
    const char *setting = table_setting();
    return setting && strcmp(setting, table) == 0;
}

#ifdef HAS_RESTARTABLE_TABLE

static const char supported[] = "the kernel and the C library support it";

/* Racing threads may see the environment differently, so the first one's answer stands. */
static const char *settled_reason(void)
{
    static const char *reason;
    /* Relaxed: each answer is a constant string. */
    if (UNLIKELY(!word_load(&reason, ORDER_RELAXED))) {
        const char *obstacle =
            is_asked_for("portable") ? "ATOMRT_TABLE asks for it" : atomrt_obstacle_to_restarts();
        word_replace(&reason, 0, (uintptr_t)(obstacle ? obstacle : supported), ORDER_RELAXED);
    }
    return word_load(&reason, ORDER_RELAXED);
}

static COLD const char *private_reason(void)
{
    detect_cpu_once();
    return port_widths().native & 16 ? settled_reason() : "the CPU has no 16-byte compare-and-swap";
}

INLINE bool is_restartable(void)
{
    return private_reason() == supported;
}

#define BY_TABLE(restartable, portable) (is_restartable() ? (restartable) : (portable))

#else

static const char *settled_reason(void)
{
    return SYSTEM_IS_LINUX ? "the restartable table is only for the x86-64 and AArch64 ports"
                           : "the restartable table is only for Linux's own layer";
}

static const char *private_reason(void)
{
    return settled_reason();
}

#define BY_TABLE(restartable, portable) (portable)

#endif

COLD const char *atomrt_own_table_name(void)
{
    return atomrt_reason_for_sharing() ? "shared" : BY_TABLE("restartable", "portable");
}

COLD const char *atomrt_own_table_reason(void)
{
    const char *reason = atomrt_reason_for_sharing();
    return reason ? reason : private_reason();
}

COLD bool atomrt_prepare_own_table(void)
{
    /* Adding 0 to each slot brings its page in. Relaxed: nothing changes. */
    for (struct slot *slot = atomrt_slots; slot < atomrt_slots + SLOT_COUNT; slot++)
        native_update(OP_ADD, sizeof slot->wakeups, &slot->wakeups, 0, ORDER_RELAXED);
    return !atomrt_settle_sharing() && BY_TABLE(atomrt_prepare_takeovers(), false);
}

bool atomrt_choose_table(void)
{
    settled_reason();
    return is_asked_for("restartable");
}

void atomrt_load_contended(size_t size, void *object, void *result)
{
    BY_TABLE(atomrt_restartable_load, atomrt_portable_load)(size, object, result);
}

/* The first shape that holds `size` bytes, and that the CPU can run. */
static enum shape shape_for(size_t size)
{
#define CHUNKED_LIMITS(unit, count, TARGET) {(size_t)(unit) * (count), (unit) == WIDE_UNIT},
    static const struct {
        size_t largest;
        bool is_wide;
    } limits[SHAPE_COUNT] = {EACH_CHUNKED_SHAPE(CHUNKED_LIMITS) IF_LOOP({SIZE_MAX, true})};
    detect_cpu_once();
    enum shape shape = 0;
    while (shape != SHAPE_ANY &&
           (size > limits[shape].largest || (limits[shape].is_wide && !has_wide_vectors())))
        shape++;
    return shape;
}

COLD struct table_operations atomrt_operations_for_class(size_t size_class)
{
    const struct table_operations *shared = atomrt_settle_sharing();
    if (shared)
        return *shared;
    enum shape shape = shape_for(largest_in(size_class));
    struct writes writes = BY_TABLE(atomrt_restartable_writes, atomrt_portable_writes)[shape];
    return (struct table_operations){atomrt_loads[shape], writes.store, writes.exchange,
                                     writes.compare_exchange};
}

static struct table_operations own_routes[CLASS_COUNT];

INLINE const struct table_operations *own_route(size_t size)
{
    /*
     * The caller got here by a relaxed load of one of its routes. That was set with a release,
     * after atomrt_own_operations had filled ours in.
     */
    port_fence(ORDER_ACQUIRE);
    return &own_routes[class_of(size)];
}

DEFINE_FORWARDERS(own, own_route)

COLD const struct table_operations *atomrt_own_operations(void)
{
    static const struct table_operations forwarders = FORWARDERS(own);
    for (size_t size_class = 0; size_class < CLASS_COUNT; size_class++)
        set_route(&own_routes[size_class], atomrt_operations_for_class(size_class));
    return &forwarders;
}
