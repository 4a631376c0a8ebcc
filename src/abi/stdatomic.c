/* The functions behind the macros of <stdatomic.h>. */
#include "abi/export.h"
#include "core/integer.h"

INLINE int set_flag(void *flag, int model)
{
    return integer_update_1(OP_SWAP, flag, PORT_SET_FLAG, model, OLD_VALUE) != 0;
}

ABI(void, atomic_thread_fence, int model)
{
    port_fence(update_order(model));
}

ABI(void, atomic_signal_fence, int model)
{
    (void)model;
    compiler_barrier();
}

ABI(int, atomic_flag_test_and_set, void *flag)
{
    return set_flag(flag, __ATOMIC_SEQ_CST);
}

ABI(int, atomic_flag_test_and_set_explicit, void *flag, int model)
{
    return set_flag(flag, model);
}

ABI(void, atomic_flag_clear, void *flag)
{
    integer_store_1(flag, 0, __ATOMIC_SEQ_CST);
}

ABI(void, atomic_flag_clear_explicit, void *flag, int model)
{
    integer_store_1(flag, 0, model);
}

#if !SYSTEM_IS_HOSTED
/* Newer GCC calls these on cores without atomic instructions. libatomic.so.1 never had them. */
WEAK_ABI(int, __atomic_test_and_set, void *flag, int model)
{
    return set_flag(flag, model);
}

WEAK_ABI(void, __atomic_clear, void *flag, int model)
{
    integer_store_1(flag, 0, model);
}
#endif
