/* Which critical section firmware gets. docs/bare-metal.md describes each ATOMRT_SECTION. */
#ifndef ATOMRT_SECTION_CHOICE_H
#define ATOMRT_SECTION_CHOICE_H

#include "arch/cpu.h"

#define SECTION_mask 1
#define SECTION_external 2
#define SECTION_rp2040 3
#define SECTION_two_cores 4
#define SECTION_freertos 5
#define SECTION_unprivileged 6

#define SECTION_NUMBER(name) SECTION_##name
#define SECTION_NAMED(macro) SECTION_NUMBER(macro)
#define SECTION_IS(name) (CHOSEN_SECTION == SECTION_##name)

#if SYSTEM_IS_HOSTED || defined(PORT_HAS_SECTION)
#define CHOSEN_SECTION 0
#elif defined(ATOMRT_SECTION)
#define CHOSEN_SECTION SECTION_NAMED(ATOMRT_SECTION)
#if !CHOSEN_SECTION
#error "ATOMRT_SECTION is one of mask, external, rp2040, two_cores, freertos and unprivileged"
#endif

/* Where an SDK's macros say that masking may not be enough, it is not the default. */
#elif defined(PICO_RP2040) && PICO_RP2040
#define CHOSEN_SECTION SECTION_rp2040
#elif defined(ESP_PLATFORM) && !defined(__ZEPHYR__)
#define CHOSEN_SECTION SECTION_freertos
#else
#define CHOSEN_SECTION SECTION_mask
#if (defined(PICO_RP2350) && PICO_RP2350) || defined(CONFIG_SMP) || defined(CONFIG_USERSPACE)
#error "masking interrupts may not be enough on this platform: choose an ATOMRT_SECTION"
#endif
#endif

/*
 * Whether a pair in the firmware takes the default's place. An AVR has no other core and no
 * privilege, and there allowing for it would triple the cost of a call.
 */
#if SECTION_IS(mask) && !defined(ARCH_AVR)
#define MASK_IS_REPLACEABLE 1
#else
#define MASK_IS_REPLACEABLE 0
#endif

#if CHOSEN_SECTION && !SECTION_IS(external) && !defined(PORT_MASKS_INTERRUPTS)
#error \
    "atomrt cannot mask interrupts on this core. Define ATOMRT_SECTION=external, and supply atomrt_enter_critical and atomrt_leave_critical, as in atomrt/critical.h."
#endif

#if SYSTEM_IS_HOSTED && (defined(ATOMRT_NO_EXCLUSIVES) || defined(ATOMRT_CHECK_MASKING))
#error "ATOMRT_NO_EXCLUSIVES and ATOMRT_CHECK_MASKING are for bare metal"
#endif

#endif
