/* Bare metal: the critical section around what the core cannot do atomically by itself. */
#ifndef ATOMRT_CRITICAL_H
#define ATOMRT_CRITICAL_H

#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

/*
 * The library's pair masks interrupts, which is right only on one core and in privileged code.
 * Firmware may define both itself. Leaving gets what entering returned. Neither may use an atomic
 * that is not lock-free, and neither needs a memory barrier.
 */
uintptr_t atomrt_enter_critical(void);
void atomrt_leave_critical(uintptr_t state);

#ifdef __cplusplus
}
#endif

#endif
