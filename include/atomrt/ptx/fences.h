/* PTX's fences. See atomrt_ptx(3). */
#ifndef ATOMRT_PTX_FENCES_H
#define ATOMRT_PTX_FENCES_H

#include "../detail/ptx_base.h"

#define ATOMRT_PTX_FENCE(order, scope) \
    ATOMRT_PTX_APPLY_(ATOMRT_PTX_FENCE_, ATOMRT_PTX_ORDER_##order, ATOMRT_PTX_SCOPE_##scope, \
                      "." #scope)

/* The rest is not part of the interface. */

#define ATOMRT_PTX_FENCE_(order, reading, writing, updating, scope_since, scope) \
    ATOMRT_PTX_BLOCK_({ \
        ATOMRT_PTX_CHECK_SCOPE_(scope_since); \
        ATOMRT_PTX_LEADING_FENCE_(order, scope); \
        if ((order) & (ATOMRT_PTX_ACQUIRES_ | ATOMRT_PTX_RELEASES_)) \
            ATOMRT_ASM_ volatile("fence.acq_rel" scope ";" ::: "memory"); \
    })

#endif
