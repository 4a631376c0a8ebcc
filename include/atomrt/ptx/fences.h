/* PTX's fences. See atomrt_ptx_fences(3). */
#ifndef ATOMRT_PTX_FENCES_H
#define ATOMRT_PTX_FENCES_H

#include "../detail/ptx_base.h"

/* For acquire and release too it is fence.acq_rel, which every GPU and assembler has. */
#define ATOMRT_PTX_FENCE(order, scope) \
    ATOMRT_PTX_APPLY_(ATOMRT_PTX_FENCE_, ATOMRT_PTX_ORDER_##order, ATOMRT_PTX_SCOPE_##scope, \
                      "." #scope)

/* fence.acquire or fence.release. */
#define ATOMRT_PTX_FENCE_ONE_WAY(order, scope) \
    ATOMRT_PTX_FENCE_AS_(90, "a one-way fence", "fence" ATOMRT_PTX_ONE_WAY_##order "." #scope)

/* The same for shared memory alone, at cluster scope. */
#define ATOMRT_PTX_FENCE_SYNC_RESTRICT(order) \
    ATOMRT_PTX_FENCE_AS_(90, "fence.sync_restrict", "fence" ATOMRT_PTX_RESTRICTED_##order)

/* Releases only this thread's initialisations of mbarriers, at cluster scope. */
#define ATOMRT_PTX_FENCE_MBARRIER_INIT() \
    ATOMRT_PTX_FENCE_AS_(90, "fence.mbarrier_init", "fence.mbarrier_init.release.cluster")

/* A proxy is a way of reaching memory. These order ordinary accesses against another: see below. */
#define ATOMRT_PTX_FENCE_PROXY(kind) \
    ATOMRT_PTX_APPLY_(ATOMRT_PTX_FENCE_AS_, ATOMRT_PTX_PROXY_##kind)

/* After ordinary writes to a tensor map, and before its use. */
#define ATOMRT_PTX_FENCE_TENSORMAP_RELEASE(scope) \
    ATOMRT_PTX_FENCE_AS_(90, "a tensor map", "fence.proxy.tensormap::generic.release." #scope)

#define ATOMRT_PTX_FENCE_TENSORMAP_ACQUIRE(scope, map) \
    ATOMRT_PTX_BLOCK_({ \
        ATOMRT_PTX_NEEDS_(90, "a tensor map"); \
        const volatile void *atomrt_address_ = (map); \
        ATOMRT_ASM_ volatile("fence.proxy.tensormap::generic.acquire." #scope " [%0], 128;" \
                             : \
                             : "l"(atomrt_address_) \
                             : "memory"); \
    })

/* Copies a tensor map from shared to global memory, and releases it. The whole warp must call. */
#define ATOMRT_PTX_TENSORMAP_CP_FENCEPROXY(scope, destination, source) \
    ATOMRT_PTX_BLOCK_({ \
        ATOMRT_PTX_NEEDS_(90, "a tensor map"); \
        volatile void *atomrt_address_ = (destination); \
        const volatile void *atomrt_source_ = (source); \
        ATOMRT_ASM_ volatile("{ .reg .b64 to, from; " \
                             "cvta.to.global.u64 to, %0; cvta.to.shared.u64 from, %1; " \
                             "tensormap.cp_fenceproxy.global.shared::cta.tensormap::generic" \
                             ".release." #scope ".sync.aligned [to], [from], 128; }" \
                             : \
                             : "l"(atomrt_address_), "l"(atomrt_source_) \
                             : "memory"); \
    })

/* The rest is not part of the interface. */

#define ATOMRT_PTX_ONE_WAY_acquire ".acquire"
#define ATOMRT_PTX_ONE_WAY_release ".release"

#define ATOMRT_PTX_RESTRICTED_acquire ".acquire.sync_restrict::shared::cluster.cluster"
#define ATOMRT_PTX_RESTRICTED_release ".release.sync_restrict::shared::cta.cluster"

/* The first GPU that has each, its name in an error, and the instruction. */
#define ATOMRT_PTX_PROXY_alias 70, "the alias proxy", "fence.proxy.alias"
#define ATOMRT_PTX_PROXY_async 90, "the async proxy", "fence.proxy.async"
#define ATOMRT_PTX_PROXY_async_global ATOMRT_PTX_PROXY_async ".global"
#define ATOMRT_PTX_PROXY_async_shared_cta ATOMRT_PTX_PROXY_async ".shared::cta"
#define ATOMRT_PTX_PROXY_async_shared_cluster ATOMRT_PTX_PROXY_async ".shared::cluster"
#define ATOMRT_PTX_PROXY_async_acquire \
    ATOMRT_PTX_PROXY_async "::generic" ATOMRT_PTX_RESTRICTED_acquire
#define ATOMRT_PTX_PROXY_async_release \
    ATOMRT_PTX_PROXY_async "::generic" ATOMRT_PTX_RESTRICTED_release

#define ATOMRT_PTX_FENCE_AS_(sm, what, instruction) \
    ATOMRT_PTX_BLOCK_({ \
        ATOMRT_PTX_NEEDS_(sm, what); \
        ATOMRT_ASM_ volatile(instruction ";" ::: "memory"); \
    })

#define ATOMRT_PTX_FENCE_(order, reading, writing, updating, scope_since, scope) \
    ATOMRT_PTX_BLOCK_({ \
        ATOMRT_PTX_CHECK_SCOPE_(scope_since); \
        ATOMRT_PTX_LEADING_FENCE_(order, scope); \
        if ((order) & (ATOMRT_PTX_ACQUIRES_ | ATOMRT_PTX_RELEASES_)) \
            ATOMRT_ASM_ volatile("fence.acq_rel" scope ";" ::: "memory"); \
    })

#endif
