/* For kernels that check themselves, in a file that every compiler can read, Clang's C too. */
#ifndef TESTS_CUDA_KERNELS_H
#define TESTS_CUDA_KERNELS_H

#include <atomrt/ptx.h>

#ifdef __CUDACC__
#define KERNEL extern "C" __global__ void
#else
#define KERNEL __attribute__((nvptx_kernel)) void
#define __shared__ static __attribute__((address_space(3), loader_uninitialized))
#endif

#ifdef __CUDA_ARCH__
#define ROLLED _Pragma("unroll 1")
#else
#define ROLLED
#endif

#define MAP_TO_BLOCK(remote, own, rank) \
    ATOMRT_ASM_("mapa.u64 %0, %1, %2;" : "=l"(remote) : "l"(own), "r"(rank))

#define MEET_CLUSTER() \
    ATOMRT_ASM_ volatile("barrier.cluster.arrive; barrier.cluster.wait;" ::: "memory")

/* Device code cannot call fail_at, so it leaves the line in `*failure`. */
#define EXPECT(condition) ((condition) || *failure ? (void)0 : (void)(*failure = __LINE__))

/* What a kernel leaves there instead if it was compiled for too old a GPU. */
enum { UNSUPPORTED = -1 };

#endif
