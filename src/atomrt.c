/*
 * The runtime as one unit, which picks its port and its system by the compiler's macros. It needs
 * the top of the source tree, src/ and include/ on the include path. scripts/amalgamate turns it
 * into the atomrt.c of a release, which needs nothing.
 */

// NOLINTBEGIN(bugprone-suspicious-include)
#include "unconfigured.h"

#include "abi/fenv.c"
#include "abi/generic.c"
#include "abi/query.c"
#include "abi/sized.c"
#include "abi/stdatomic.c"
#include "abi/sync.c"
#include "core/any_part.c"
#include "core/integer.c"
#include "core/object.c"
#include "core/widened.c"

#if SYSTEM_IS_HOSTED
#include "detectors/detectors.c"
#include "detectors/sanitizers.c"
#include "detectors/valgrind.c"
#include "os/elf/capabilities.c"
#include "os/elf/instance_note.c"
#include "os/elf/modules.c"
#include "table/choice.c"
#include "table/leader.c"
#include "table/loads.c"
#include "table/portable/any_write.c"
#include "table/portable/contended_load.c"
#include "table/portable/integers.c"
#include "table/portable/uncontended.c"
#include "table/route.c"
#include "table/slots/fork.c"
#include "table/slots/orphans.c"
#include "table/slots/owner.c"
#include "table/slots/pinned.c"
#include "table/slots/waiter.c"
#if SYSTEM_IS_LINUX
#include "os/linux/kernel.c"
#include "os/linux/memory.c"
#include "os/linux/modules.c"
#include "os/linux/mutexes.c"
#include "os/linux/restart.c"
#include "os/linux/table_file.c"
#include "os/linux/threads.c"
#include "table/restartable/any_operation.c"
#include "table/restartable/steps.c"
#include "table/restartable/takeover.c"
#include "table/restartable/uncontended.c"
#include "table/shared/integers.c"
#include "table/shared/operations.c"
#include "table/shared/request.c"
#include "table/shared/waiting.c"
#else
#include "os/posix/kernel.c"
#include "os/posix/memory.c"
#include "os/posix/modules.c"
#include "os/posix/threads.c"
#endif
#else
#include "section/checks.c"
#include "section/freertos.c"
#include "section/mask.c"
#include "section/rp2040.c"
#include "section/section.c"
#include "section/two_cores.c"
#include "section/unprivileged.c"
#endif

#if defined(ARCH_X86)
#include "arch/x86/cpu.c"
#include "arch/x86/misaligned.c"
#elif defined(ARCH_AARCH64)
#include "arch/aarch64/cpu.c"
#elif defined(ARCH_ARM)
#include "arch/arm/cpu.c"
#elif defined(ARCH_LOONGARCH)
#include "arch/loongarch/cpu.c"
#elif defined(ARCH_POWER)
#include "arch/power/cpu.c"
#elif defined(ARCH_HPPA)
#include "arch/hppa/gateway.c"
#endif
// NOLINTEND(bugprone-suspicious-include)

END_OF_UNIT
