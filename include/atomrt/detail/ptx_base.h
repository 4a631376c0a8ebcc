/* What ptx.h's families share: the GPU, orders and scopes. Not part of the interface. */
#ifndef ATOMRT_DETAIL_PTX_BASE_H
#define ATOMRT_DETAIL_PTX_BASE_H

#ifdef __CUDA_ARCH__
#define ATOMRT_PTX_ARCH_ __CUDA_ARCH__
#else
#define ATOMRT_PTX_ARCH_ 9999 /* the host's pass over a CUDA file */
#endif

#if ATOMRT_PTX_ARCH_ < 700
#error "atomrt/ptx.h needs sm_70 or later: older GPUs have no memory orders"
#endif

#if defined __CUDA__ && defined __clang__
#define ATOMRT_DEVICE_ __attribute__((device, always_inline)) inline
#elif defined __CUDACC__
#define ATOMRT_DEVICE_ __device__ __forceinline__
#elif defined __cplusplus
#define ATOMRT_DEVICE_ __attribute__((always_inline)) inline
#else
#define ATOMRT_DEVICE_ __attribute__((always_inline)) static inline
#endif

/*
 * BLOCK({ ...; YIELD value; }) makes statements an expression. NVRTC has no GNU extensions, and no
 * need of a header for memcpy.
 */
#ifdef __CUDACC_RTC__
#define ATOMRT_PTX_BLOCK_(...) ([&]() __VA_ARGS__())
#define ATOMRT_PTX_YIELD_ return
#define ATOMRT_ASM_ asm
#define ATOMRT_MEMCPY_ memcpy
#else
#define ATOMRT_PTX_BLOCK_ __extension__
#define ATOMRT_PTX_YIELD_
#define ATOMRT_ASM_ __asm__
#define ATOMRT_MEMCPY_ __builtin_memcpy
#endif

enum {
    ATOMRT_PTX_ACQUIRES_ = 1,
    ATOMRT_PTX_RELEASES_ = 2,
    ATOMRT_PTX_SEQ_CST_ = 4,

    /* The first architecture that has each. */
    ATOMRT_PTX_SCOPE_cta = 700,
    ATOMRT_PTX_SCOPE_cluster = 900,
    ATOMRT_PTX_SCOPE_gpu = 700,
    ATOMRT_PTX_SCOPE_sys = 700
};

/*
 * Each order, and its spelling on a read, a write and an update. No instruction takes seq_cst: it
 * is fence.sc and then the access's strongest order, which meets every edition of NVIDIA's atomics
 * ABI.
 */
#define ATOMRT_PTX_ORDER_relaxed 0, ".relaxed", ".relaxed", ".relaxed"
#define ATOMRT_PTX_ORDER_acquire 1, ".acquire", "", ".acquire"
#define ATOMRT_PTX_ORDER_release 2, "", ".release", ".release"
#define ATOMRT_PTX_ORDER_acq_rel 3, "", "", ".acq_rel"
#define ATOMRT_PTX_ORDER_seq_cst 4, ".acquire", ".release", ".acq_rel"

#define ATOMRT_PTX_APPLY_(macro, ...) macro(__VA_ARGS__)

#ifdef __cplusplus
#define ATOMRT_PTX_REQUIRE_(condition, why) static_assert((condition) != 0, why)
#else
#define ATOMRT_PTX_REQUIRE_(condition, why) _Static_assert((condition) != 0, why)
#endif

#define ATOMRT_PTX_NEEDS_(sm, what) \
    ATOMRT_PTX_REQUIRE_(ATOMRT_PTX_ARCH_ >= 10 * (sm), what " needs sm_" #sm " or later")

#define ATOMRT_PTX_CHECK_SCOPE_(since) \
    ATOMRT_PTX_REQUIRE_(ATOMRT_PTX_ARCH_ >= (since), "cluster scope needs sm_90 or later")

#define ATOMRT_PTX_LEADING_FENCE_(order, scope) \
    if ((order) == ATOMRT_PTX_SEQ_CST_) \
    ATOMRT_ASM_ volatile("fence.sc" scope ";" ::: "memory")

#endif
