/*
 * As much of the CUDA runtime as the tests call, so that a whole program runs in the interpreter.
 * A launch is over when it returns.
 */
#include "runtime.h"

#include "machine.h"
#include "warp.h"

#include <cuda_runtime_api.h>
#include <stdlib.h>
#include <string.h>

enum { MOST_KERNELS = 256, MOST_LOCKS = 4096, ALIGNMENT = 256 };

int calls_before_failure = -1;
int live_allocations;

static struct kernel {
    const void *stub;
    const char *name;
} kernels[MOST_KERNELS];
static size_t kernel_count;

static uint64_t locks[MOST_LOCKS];
static size_t lock_count;
static size_t atomic_count;

static void note_lock(const char *instruction, uint64_t address)
{
    atomic_count += address != 0;
    if (strncmp(instruction, "atom.acquire.", strlen("atom.acquire.")) != 0 ||
        !strstr(instruction, ".exch"))
        return;
    for (size_t i = 0; i < lock_count; i++)
        if (locks[i] == address)
            return;
    if (lock_count < MOST_LOCKS)
        locks[lock_count++] = address;
}

size_t count_locks_taken(void)
{
    return lock_count;
}

size_t count_atomic_accesses(void)
{
    return atomic_count;
}

void keep_lanes_together(bool is_wanted)
{
    lanes_stay_together = is_wanted;
}

static cudaError_t outcome(void)
{
    if (calls_before_failure >= 0 && calls_before_failure-- == 0)
        return cudaErrorUnknown;
    return grid_was_abandoned ? cudaErrorLaunchFailure : cudaSuccess;
}

static const struct function *launched;
static void **launched_with;

static void run_thread(size_t index)
{
    (void)index;
    invoke(launched, launched_with, launched->parameter_count, NULL);
}

static cudaError_t launch(const void *stub, dim3 grid, dim3 block, unsigned cluster,
                          void **arguments)
{
    static uint32_t seed;
    const struct kernel *kernel = kernels;
    while (kernel->stub != stub)
        if (++kernel == kernels + kernel_count)
            return cudaErrorInvalidDeviceFunction;
    launched = find_function(kernel->name);
    launched_with = arguments;
    lock_count = atomic_count = 0;
    observe = note_lock;
    run_grid((struct shape){{grid.x, grid.y, grid.z}, {block.x, block.y, block.z}, cluster},
             run_thread, next_random(&seed));
    return cudaSuccess;
}

cudaError_t cudaLaunchKernel(const void *func, dim3 gridDim, dim3 blockDim, void **args,
                             size_t sharedMem, cudaStream_t stream)
{
    (void)sharedMem, (void)stream;
    return launch(func, gridDim, blockDim, 1, args);
}

cudaError_t cudaLaunchKernelExC(const cudaLaunchConfig_t *config, const void *func, void **args)
{
    if (config->numAttrs != 1 || config->attrs->id != cudaLaunchAttributeClusterDimension)
        return cudaErrorNotSupported;
    return launch(func, config->gridDim, config->blockDim, config->attrs->val.clusterDim.x, args);
}

cudaError_t cudaMalloc(void **devPtr, size_t size)
{
    cudaError_t error = outcome();
    if (error == cudaSuccess) {
        *devPtr = memset(aligned_alloc(ALIGNMENT, size + ALIGNMENT - size % ALIGNMENT), 0xa5, size);
        live_allocations++;
    }
    return error;
}

cudaError_t cudaMallocManaged(void **devPtr, size_t size, unsigned flags)
{
    (void)flags;
    return cudaMalloc(devPtr, size);
}

cudaError_t cudaFree(void *devPtr)
{
    live_allocations -= devPtr != NULL;
    free(devPtr);
    return outcome();
}

cudaError_t cudaMemcpy(void *dst, const void *src, size_t count, enum cudaMemcpyKind kind)
{
    (void)kind;
    memcpy(dst, src, count);
    return outcome();
}

/* It happens as late as it may: when its stream is waited for. */
static struct fill {
    void *start;
    int value;
    size_t size;
    cudaStream_t stream;
} pending;

cudaError_t cudaMemsetAsync(void *devPtr, int value, size_t count, cudaStream_t stream)
{
    pending = (struct fill){devPtr, value, count, stream};
    return outcome();
}

cudaError_t cudaStreamSynchronize(cudaStream_t stream)
{
    if (pending.start && pending.stream == stream) {
        memset(pending.start, pending.value, pending.size);
        pending.start = NULL;
    }
    return outcome();
}

cudaError_t cudaDeviceSynchronize(void)
{
    return cudaStreamSynchronize(pending.stream);
}

cudaError_t cudaGetLastError(void)
{
    return outcome();
}

const char *cudaGetErrorString(cudaError_t error)
{
    return error == cudaSuccess ? "no error" : "an error in the interpreter";
}

cudaError_t cudaGetDeviceCount(int *count)
{
    *count = 1;
    return cudaSuccess;
}

/* The rest is what the compilers' stubs call. The code comes from ATOMRT_TEST_PTX instead. */

static dim3 configured_grid;
static dim3 configured_block;

unsigned __cudaPushCallConfiguration(dim3 grid, dim3 block)
{
    configured_grid = grid;
    configured_block = block;
    return 0;
}

cudaError_t __cudaPopCallConfiguration(dim3 *grid, dim3 *block, size_t *shared, void **stream)
{
    *grid = configured_grid;
    *block = configured_block;
    *shared = 0;
    *stream = NULL;
    return cudaSuccess;
}

cudaError_t __cudaGetKernel(const void **kernel, const void *stub)
{
    *kernel = stub;
    return cudaSuccess;
}

cudaError_t __cudaLaunchKernel(const void *kernel, dim3 grid, dim3 block, void **arguments)
{
    return launch(kernel, grid, block, 1, arguments);
}

void __cudaRegisterFunction(void **module, const char *stub, const char *name)
{
    (void)module;
    if (kernel_count == MOST_KERNELS)
        reject("too many kernels");
    kernels[kernel_count++] = (struct kernel){stub, name};
}

void **__cudaRegisterFatBinary(void)
{
    static void *module;
    return &module;
}

static void ignore(void)
{
}

#define IGNORED(name) void name(void) __attribute__((alias("ignore")));
IGNORED(__cudaRegisterFatBinaryEnd)
IGNORED(__cudaUnregisterFatBinary)
IGNORED(__cudaRegisterVar)
IGNORED(__cudaInitModule)
