/*
 * The GPU's lock, for the device library in C and atomic_ref.cuh in C++. Not part of the interface.
 *
 * A thread holds one lock, within one call, and CUDA promises that a thread which has started keeps
 * running, so waiting is safe even inside a warp.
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

/* Takes the word that guards an object which is not private, and returns it. */
ATOMRT_DEVICE_ unsigned *atomrt_lock_(unsigned *table, unsigned count, const void *object,
                                      bool is_seq_cst, bool spans_domains)
{
    unsigned *word = table + ((atomrt_hash_object_(object) >> 32) * count >> 32);
    if (is_seq_cst)
        ATOMRT_LOCK_SCOPED_(spans_domains, ATOMRT_LOCK_FENCE_, word);
    for (unsigned nap = 0; ATOMRT_LOCK_SCOPED_(spans_domains, ATOMRT_LOCK_TAKE_, word);) {
        do
            nap = atomrt_nap_(nap);
        while (ATOMRT_LOCK_SCOPED_(spans_domains, ATOMRT_LOCK_PEEK_, word));
    }
    return word;
}

ATOMRT_DEVICE_ void atomrt_unlock_(unsigned *word, bool spans_domains)
{
    ATOMRT_LOCK_SCOPED_(spans_domains, ATOMRT_LOCK_GIVE_, word);
}

#endif
