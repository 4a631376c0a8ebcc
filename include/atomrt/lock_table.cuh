/*
 * The locks that atomrt::atomic_ref takes for what the GPU has no instruction for. A host compiler
 * can read this header too. See atomrt_atomic_ref(3).
 */
#ifndef ATOMRT_LOCK_TABLE_CUH
#define ATOMRT_LOCK_TABLE_CUH

#ifndef __CUDACC_RTC__
#include <cuda_runtime_api.h>

#include <climits>
#include <cstddef>
#include <utility>
#endif

namespace atomrt
{

/* A handle, passed by value. It owns nothing, and is empty by default. */
class lock_table
{
public:
    lock_table() = default;

    /* `count` words in the memory of the GPU that will use them, all zero at first. */
    __host__ __device__ constexpr lock_table(unsigned *words, unsigned count) noexcept
        : words_(words), count_(count)
    {
    }

    __host__ __device__ constexpr unsigned *data() const noexcept
    {
        return words_;
    }

    __host__ __device__ constexpr unsigned size() const noexcept
    {
        return count_;
    }

private:
    unsigned *words_ = nullptr;
    unsigned count_ = 0;
};

#ifndef __CUDACC_RTC__ /* which has no host code */

/* Owns a table on the current device. After a failure the table is empty, and error() says why. */
class lock_table_owner
{
public:
    static constexpr std::size_t default_size = 16384;

    explicit lock_table_owner(std::size_t count = default_size) noexcept : error_(allocate(count))
    {
    }

    lock_table_owner(lock_table_owner &&other) noexcept
        : table_(std::exchange(other.table_, {})), error_(other.error_)
    {
    }

    lock_table_owner &operator=(lock_table_owner &&other) noexcept
    {
        lock_table_owner taken(std::move(other));
        std::swap(table_, taken.table_);
        error_ = taken.error_;
        return *this;
    }

    ~lock_table_owner()
    {
        reset();
    }

    cudaError_t error() const noexcept
    {
        return error_;
    }

    explicit operator bool() const noexcept
    {
        return table_.size() != 0;
    }

    lock_table get() const &noexcept
    {
        return table_;
    }

    operator lock_table() const &noexcept
    {
        return table_;
    }

    /* The handle would outlive its table. */
    lock_table get() const && = delete;
    operator lock_table() const && = delete;

    /* Frees the table now, as the destructor would, and returns what it could not report. */
    cudaError_t reset() noexcept
    {
        unsigned *words = std::exchange(table_, {}).data();
        return words ? cudaFree(words) : cudaSuccess;
    }

private:
    cudaError_t allocate(std::size_t count) noexcept
    {
        if (count == 0 || count > UINT_MAX)
            return cudaErrorInvalidValue;
        void *words = nullptr;
        cudaError_t error = cudaMalloc(&words, count * sizeof(unsigned));
        if (error != cudaSuccess)
            return error;
        /* cudaMemset may return early, and a kernel in a non-blocking stream would not wait. */
        error = cudaMemsetAsync(words, 0, count * sizeof(unsigned), cudaStreamPerThread);
        if (error == cudaSuccess)
            error = cudaStreamSynchronize(cudaStreamPerThread);
        if (error == cudaSuccess)
            table_ = {static_cast<unsigned *>(words), static_cast<unsigned>(count)};
        else
            cudaFree(words);
        return error;
    }

    lock_table table_;
    cudaError_t error_;
};

#endif

} // namespace atomrt

#endif
