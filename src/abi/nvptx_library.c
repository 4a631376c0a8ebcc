/* The device library as one unit, since PTX has no linker that gives PTX back. */

/* PTX's volatile is itself an atomic access, which may not address the stack. */
#define ONCE

// NOLINTBEGIN(bugprone-suspicious-include)
#include "abi/generic.c"
#include "abi/sized.c"
#include "abi/stdatomic.c"
#include "abi/sync.c"
#include "arch/nvptx/lock.c"
#include "core/integer.c"
#include "core/object.c"
#include "section/turns.c"
// NOLINTEND(bugprone-suspicious-include)
