/*
 * Times atomic_ref's two locks against cuda::atomic, on 24 bytes. See docs/cuda.md.
 *
 *     nvcc -arch=native -Iinclude bench/cuda/locks.cu bench/cuda/plain.cu -o locks
 */
#include "work.cuh"

#include <algorithm>
#include <chrono>
#include <cstdio>
#include <cstdlib>
#include <iterator>
#include <vector>

using nvidia_atomic = cuda::atomic<value, cuda::thread_scope_device>;

__global__ void by_warp_lock(work job)
{
    do_work(job, atomrt_ref(object_of<value>(job), job.locks));
}

__global__ void by_nvidia(work job)
{
    do_work(job, object_of<nvidia_atomic>(job));
}

struct contender {
    const char *name;
    void (*kernel)(work);
};

/* The last is the peer. */
static const contender contenders[] = {
    {"warp lock", by_warp_lock}, {"plain lock", by_plain_lock}, {"cuda::atomic", by_nvidia}};

enum { CONTENDERS = std::size(contenders), SAMPLES = 5, WARP = 32, MOST_ROUNDS = 1 << 20 };

static unsigned blocks = 128;
static unsigned threads = 256;
static unsigned milliseconds = 20;

[[noreturn]] static void die(int status, const char *what, const char *why)
{
    std::fprintf(stderr, "locks: %s: %s\n", what, why);
    std::exit(status);
}

static void check(cudaError_t error, const char *doing)
{
    if (error != cudaSuccess)
        die(1, doing, cudaGetErrorString(error));
}

/* Returns its seconds, and adds to `total` the tally of every thread, or of one for each object. */
static double launch(const contender &who, const work &job, tally &total, bool counts_all)
{
    auto start = std::chrono::steady_clock::now();
    who.kernel<<<blocks, threads>>>(job);
    check(cudaGetLastError(), "launching");
    check(cudaDeviceSynchronize(), who.name);
    std::chrono::duration<double> taken = std::chrono::steady_clock::now() - start;

    std::vector<tally> tallies(size_t{blocks} * threads);
    check(cudaMemcpy(tallies.data(), job.tallies, tallies.size() * sizeof(tally),
                     cudaMemcpyDeviceToHost),
          "copying");
    for (size_t thread = 0; thread < tallies.size(); thread++)
        if (counts_all || (thread % job.neighbours == 0 && thread / job.neighbours < job.objects))
            total = {total.written + tallies[thread].written, total.seen + tallies[thread].seen,
                     total.is_torn || tallies[thread].is_torn};
    return taken.count();
}

/* Every value that was written must have been seen once: by an exchange, or in its object after. */
static double run_checked(const contender &who, const work &job)
{
    check(cudaMemsetAsync(job.memory, 0, job.objects * sizeof(nvidia_atomic)), "clearing");
    check(cudaDeviceSynchronize(), "clearing");
    tally total = {};
    double seconds = launch(who, job, total, true);
    work look = job;
    look.rounds = 1;
    look.writes = false;
    launch(who, look, total, false);
    if (total.is_torn || total.seen != total.written)
        die(1, who.name, "WRONG: a value was torn or lost");
    return seconds;
}

/* The contenders take turns, so that a change in the GPU's clock falls on them all. */
static void measure(const char *sharing, work job)
{
    unsigned rounds[CONTENDERS];
    for (int i = 0; i < CONTENDERS; i++) {
        job.rounds = 1;
        run_checked(contenders[i], job); /* the first launch also loads the kernel */
        while (job.rounds < MOST_ROUNDS && 1e3 * run_checked(contenders[i], job) < milliseconds)
            job.rounds *= 2;
        rounds[i] = job.rounds;
    }
    double rates[CONTENDERS][SAMPLES];
    for (int sample = 0; sample < SAMPLES; sample++)
        for (int i = 0; i < CONTENDERS; i++) {
            job.rounds = rounds[i];
            rates[i][sample] =
                1e-6 * job.rounds * blocks * threads / run_checked(contenders[i], job);
        }
    std::printf("%-9s %-20s", job.writes ? "exchange" : "load", sharing);
    for (auto &samples : rates)
        std::sort(samples, samples + SAMPLES);
    for (auto &samples : rates)
        std::printf(" %10.4g %5.2fx", samples[SAMPLES / 2],
                    samples[SAMPLES / 2] / rates[CONTENDERS - 1][SAMPLES / 2]);
    std::printf("\n");
    std::fflush(stdout);
}

static unsigned number(const char *text, unsigned long most)
{
    char *end;
    unsigned long parsed = std::strtoul(text, &end, 10);
    if (*end || parsed == 0 || parsed > most)
        die(2, text, "expected 1 to 65535 BLOCKS, 32 to 1024 THREADS, or 1 to 10000 MILLISECONDS");
    return static_cast<unsigned>(parsed);
}

int main(int argc, char **argv)
{
    if (argc == 4) {
        blocks = number(argv[1], 65535);
        threads = number(argv[2], 1024);
        milliseconds = number(argv[3], 10000);
    }
    if ((argc != 1 && argc != 4) || threads % WARP)
        die(2, "usage", "locks [BLOCKS THREADS MILLISECONDS], with THREADS a multiple of 32");

    unsigned all = blocks * threads;
    atomrt::lock_table_owner locks;
    check(locks.error(), "making the lock table");
    work job = {};
    job.locks = locks;
    check(cudaMalloc(&job.memory, all * sizeof(nvidia_atomic)), "allocating");
    check(cudaMalloc(&job.tallies, all * sizeof(tally)), "allocating");

    std::printf("%u blocks of %u threads. Millions of operations a second, the median of %d,\n"
                "and its ratio to cuda::atomic's: more is better.\n\n%30s",
                blocks, threads, SAMPLES, "");
    for (const contender &who : contenders)
        std::printf(" %17s", who.name);
    std::printf("\n");
    const struct {
        const char *name;
        unsigned neighbours, objects;
    } sharings[] = {{"one for all", 1, 1},
                    {"one for each warp", WARP, all / WARP},
                    {"one for each lane", 1, WARP},
                    {"one for each thread", 1, all}};
    for (bool writes : {true, false})
        for (auto sharing : sharings) {
            job.neighbours = sharing.neighbours;
            job.objects = sharing.objects;
            job.writes = writes;
            measure(sharing.name, job);
        }
    check(cudaFree(job.memory), "freeing");
    check(cudaFree(job.tallies), "freeing");
}
