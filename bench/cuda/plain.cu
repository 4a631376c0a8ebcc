/* The contender that needs a file of its own. */
#define ATOMRT_CUDA_PLAIN_LOCK
#include "work.cuh"

__global__ void by_plain_lock(work job)
{
    do_work(job, atomrt_ref(object_of<value>(job), job.locks));
}
