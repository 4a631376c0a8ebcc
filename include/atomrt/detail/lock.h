/*
 * The GPU's lock, for the device library in C and atomic_ref.cuh in C++. Not part of the interface.
 *
 * The lanes of a warp that come together for one lock are a group. The first of them takes the
 * lock, they go in turn, and the last gives it back. A group holds one lock, within one call, and
 * meanwhile waits only for its own members, so no two groups can wait for each other. CUDA promises
 * that a thread which has started keeps running, so waiting is safe even inside a warp.
 *
 * With ATOMRT_CUDA_PLAIN_LOCK every lane is a group by itself. The two kinds exclude each other.
 */
#ifndef ATOMRT_DETAIL_LOCK_H
#define ATOMRT_DETAIL_LOCK_H

#include "../ptx.h"

#ifndef __cplusplus
#include <stdbool.h>
#endif

/*
 * A table serves one GPU, and blocks share its words, so the scope is gpu even for shared memory.
 * From sm_90 a kernel can be launched in another memory synchronisation domain of the same GPU, and
 * only sys reaches that.
 */
#define ATOMRT_LOCK_SCOPED_(spans_domains, step, word) \
    (ATOMRT_PTX_ARCH_ >= 900 && (spans_domains) ? step(sys, word) : step(gpu, word))

/* The fence is the one that leads every seq_cst operation in NVIDIA's atomics ABI. */
#define ATOMRT_LOCK_FENCE_(scope, word) ATOMRT_PTX_FENCE(seq_cst, scope)
/* Acquire pairs with the last holder's release, so that the next one sees the object. */
#define ATOMRT_LOCK_TAKE_(scope, word) ATOMRT_PTX_ATOM(exch, b32, acquire, scope, word, 1)
#define ATOMRT_LOCK_GIVE_(scope, word) ATOMRT_PTX_STORE(b32, release, scope, word, 0)
/* Waiting reads, so that it blocks nobody. Relaxed, since it only says when to try again. */
#define ATOMRT_LOCK_PEEK_(scope, word) ATOMRT_PTX_LOAD(b32, relaxed, scope, word)

#if ATOMRT_PTX_ARCH_ >= 900
#define ATOMRT_SHARED_SPACE_ "shared::cluster"
#define ATOMRT_SHARERS_(axis) ATOMRT_PTX_SREG(clusterid.axis)
#else
#define ATOMRT_SHARED_SPACE_ "shared"
#define ATOMRT_SHARERS_(axis) ATOMRT_PTX_SREG(ctaid.axis)
#endif

/* No other thread can change the stack or constant memory, and atomics may not address them. */
ATOMRT_DEVICE_ bool atomrt_is_private_(const void *object)
{
#if defined __NVCC__ || defined __CUDACC_RTC__
    return __isLocal(object) || __isConstant(object);
#else
    return __nvvm_isspacep_local(object) || __nvvm_isspacep_const(object);
#endif
}

ATOMRT_DEVICE_ bool atomrt_is_shared_(const void *object)
{
    unsigned is_shared;
    ATOMRT_ASM_("{ .reg .pred p; isspacep." ATOMRT_SHARED_SPACE_ " p, %1; selp.u32 %0, 1, 0, p; }"
                : "=r"(is_shared)
                : "l"(object));
    return is_shared != 0;
}

/* Multiplying spreads an array of any stride over the top bits. */
ATOMRT_DEVICE_ unsigned long long atomrt_mix_(unsigned long long hash, unsigned long long part)
{
    return (hash + part) * 0x9e3779b97f4a7c15ULL;
}

/*
 * Shared memory has the same addresses in every block, so the block that owns it joins the hash.
 * That need not be the caller's: a cluster's blocks reach each other's. A launch without clusters
 * has clusters of one block.
 */
ATOMRT_DEVICE_ unsigned long long atomrt_hash_object_(const void *object)
{
    unsigned long long address = (unsigned long long)object;
    unsigned long long hash = 0;
    if (atomrt_is_shared_(object)) {
        hash = atomrt_mix_(hash, ATOMRT_PTX_SREG(gridid));
#if ATOMRT_PTX_ARCH_ >= 900
        /* Volatile, or nvcc runs these two on any address. */
        unsigned owner;
        ATOMRT_ASM_ volatile("getctarank.u64 %0, %1;" : "=r"(owner) : "l"(object));
        /* PTX does not promise that the owner and its neighbours use one address. */
        ATOMRT_ASM_ volatile("mapa.u64 %0, %1, 0;" : "=l"(address) : "l"(object));
        hash = atomrt_mix_(hash, owner);
#endif
        hash = atomrt_mix_(hash, ATOMRT_SHARERS_(z));
        hash = atomrt_mix_(hash, ATOMRT_SHARERS_(y));
        hash = atomrt_mix_(hash, ATOMRT_SHARERS_(x));
    }
    return atomrt_mix_(hash, address);
}

/* Sleeps, and returns how long to sleep the next time. Start with 0. */
ATOMRT_DEVICE_ unsigned atomrt_nap_(unsigned nanoseconds)
{
    const unsigned shortest = 32;
    const unsigned longest = 4096;
    nanoseconds = nanoseconds ? nanoseconds : shortest;
    ATOMRT_ASM_ volatile("nanosleep.u32 %0;" : : "r"(nanoseconds));
    return nanoseconds < longest ? 2 * nanoseconds : longest;
}

/* For an object that is not private. */
ATOMRT_DEVICE_ unsigned *atomrt_lock_of_(unsigned *table, unsigned count, const void *object)
{
    return table + ((atomrt_hash_object_(object) >> 32) * count >> 32);
}

/* Runs the statements under the lock, or at once if that is null. They must run to their end. */
#define ATOMRT_IN_TURN_(lock, is_seq_cst, spans_domains, ...) \
    do { \
        struct atomrt_turns_ atomrt_turns = atomrt_line_up_(lock, is_seq_cst, spans_domains); \
        do { \
            if (atomrt_begin_turn_(atomrt_turns)) { \
                __VA_ARGS__; \
                atomrt_end_turn_(atomrt_turns); \
            } \
        } while (atomrt_next_turn_(&atomrt_turns)); \
    } while (0)

/* The masks are of lanes. The lowest that is waiting has its turn. */
struct atomrt_turns_ {
    unsigned *lock;
    bool spans_domains;
    unsigned own, group, waiting;
};

ATOMRT_DEVICE_ struct atomrt_turns_ atomrt_line_up_(unsigned *lock, bool is_seq_cst,
                                                    bool spans_domains)
{
    /* A lane that is alone can take any bit, and with a constant the loop folds away. */
    unsigned own = 1;
    unsigned group = 1;
    if (lock) {
        /* Every lane has its own fence, since it orders that lane's earlier accesses. */
        if (is_seq_cst)
            ATOMRT_LOCK_SCOPED_(spans_domains, ATOMRT_LOCK_FENCE_, lock);
#ifndef ATOMRT_CUDA_PLAIN_LOCK
        own = ATOMRT_PTX_SREG(lanemask_eq);
        /* A compiler may merge two calls up to here, and one scope cannot lock for the other. */
        group = ATOMRT_PTX_MATCH(any, b64, (unsigned long long)lock + spans_domains,
                                 ATOMRT_PTX_ACTIVEMASK());
#endif
    }
    struct atomrt_turns_ turns = {lock, spans_domains, own, group, group};
    return turns;
}

ATOMRT_DEVICE_ bool atomrt_begin_turn_(struct atomrt_turns_ turns)
{
    if ((turns.waiting & -turns.waiting) != turns.own)
        return false;
    if (turns.lock && turns.waiting == turns.group) {
        for (unsigned nap = 0;
             ATOMRT_LOCK_SCOPED_(turns.spans_domains, ATOMRT_LOCK_TAKE_, turns.lock);) {
            do
                nap = atomrt_nap_(nap);
            while (ATOMRT_LOCK_SCOPED_(turns.spans_domains, ATOMRT_LOCK_PEEK_, turns.lock));
        }
    }
    return true;
}

ATOMRT_DEVICE_ void atomrt_end_turn_(struct atomrt_turns_ turns)
{
    if (turns.lock && turns.waiting == turns.own)
        ATOMRT_LOCK_SCOPED_(turns.spans_domains, ATOMRT_LOCK_GIVE_, turns.lock);
}

/*
 * The barrier between turns orders memory, so the first lane's acquire and the last one's release
 * serve them all.
 *
 * The one at the end waits for nobody. Without it, ptxas may move the WARPSYNC of the caller's next
 * barrier up to before the unlock, where the holder would wait for lanes that want its lock.
 */
ATOMRT_DEVICE_ bool atomrt_next_turn_(struct atomrt_turns_ *turns)
{
    turns->waiting &= turns->waiting - 1;
    if (turns->waiting)
        ATOMRT_PTX_WARP_SYNC(turns->group);
    else if (turns->lock)
        ATOMRT_PTX_WARP_SYNC(ATOMRT_PTX_ACTIVEMASK());
    return turns->waiting != 0;
}

#endif
