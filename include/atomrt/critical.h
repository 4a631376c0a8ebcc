/*
 * Bare metal: the critical section around what the core cannot do atomically by itself. See
 * atomrt_enter_critical(3).
 */
#ifndef ATOMRT_CRITICAL_H
#define ATOMRT_CRITICAL_H

#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

/*
 * A definition inherits this. Compilers emit their calls of the library only after link-time
 * optimisation, which by then would have dropped whatever the library alone refers to.
 */
#ifdef __GNUC__
#define ATOMRT_HOOK_ __attribute__((used))
#else
#define ATOMRT_HOOK_
#endif

/*
 * The default pair masks interrupts, which is right only on one core and in privileged code.
 * Firmware may define both itself, and should then build the library with ATOMRT_SECTION=external.
 * Leaving gets what entering returned. Neither may use an atomic that is not lock-free, and neither
 * needs a memory barrier.
 */
ATOMRT_HOOK_ uintptr_t atomrt_enter_critical(void);
ATOMRT_HOOK_ void atomrt_leave_critical(uintptr_t state);

/* For ATOMRT_SECTION=two_cores, firmware defines this. It returns 0 or 1. */
ATOMRT_HOOK_ unsigned atomrt_core_number(void);

/* That section's lock, initially zero. Cores with an image each define it in memory they share. */
extern volatile uint32_t atomrt_core_lock[3];

/* ATOMRT_SECTION=unprivileged has the SVC_Handler, and passes other supervisor calls to this. */
ATOMRT_HOOK_ void atomrt_next_svc_handler(void);

/* Called when the section is found not to exclude. It must not return; the default loops. */
ATOMRT_HOOK_ void atomrt_cannot_mask(void);

#ifdef __cplusplus
}
#endif

#endif
