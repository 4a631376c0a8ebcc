/* atomrt/ptx.h's families at work, and NVIDIA's own uses of them, which test the interpreter. */
#include "harness.cuh"

// NOLINTNEXTLINE(bugprone-suspicious-include): other compilers read it alone
#include "synchronisation_kernels.c"

#include <cooperative_groups.h>
#include <cooperative_groups/reduce.h>
#include <cub/warp/warp_scan.cuh>
#include <cuda/barrier>

static const unsigned masks[] = {~0U, 1, 0x80000000, 0xffff, 0xaaaaaaaa, 0x9c41e807};

static void shuffles_stay_in_their_segments()
{
    int *failure = managed<int>();
    for (unsigned width = 1; width <= 32; width *= 2)
        for (unsigned step : {0, 1, 2, 5, 16, 31})
            shuffle<<<1, 64>>>(width, step, failure);
    FINISH(failure);
}

static void votes_and_matches_count_their_mask_alone()
{
    int *failure = managed<int>();
    for (unsigned chosen : masks)
        for (unsigned ayes : masks)
            vote_and_match<<<1, 32>>>(chosen, ayes, failure);
    FINISH(failure);
}

static void integers_are_reduced()
{
    int *failure = managed<int>();
    for (unsigned chosen : masks)
        reduce_integers<<<1, 32>>>(chosen, failure);
    FINISH(failure);
}

static void floats_are_reduced()
{
    int *failure = managed<int>();
    reduce_floats<<<1, 32>>>(__builtin_nanf(""), failure);
    FINISH(failure);
}

static void a_warp_waits_for_its_live_lanes()
{
    int *failure = managed<int>();
    pass_round_a_ring<<<20, 32>>>(failure);
    FINISH(failure);
}

static void registers_name_each_thread_once()
{
    enum { ALL = 2 * 3 * 4 * 5 * 3 * 3 };
    int *failure = managed<int>();
    unsigned *counts = managed<unsigned>(ALL);
    read_registers<<<dim3(2, 3, 4), dim3(5, 3, 3)>>>(counts, failure);
    FINISH(failure);
    for (int i = 0; i < ALL; i++)
        REQUIRE(counts[i] == 1);
}

static void a_phase_ends_when_all_have_arrived()
{
    int *failure = managed<int>();
    meet_in_phases<<<20, PARTIES>>>(failure);
    FINISH(failure);
}

static void a_phase_waits_for_its_bytes()
{
    int *failure = managed<int>();
    count_arrivals_and_bytes<<<1, 1>>>(failure);
    FINISH(failure);
}

static void a_barrier_hears_from_another_block()
{
    int *failure = managed<int>();
    for (int round = 0; round < 20; round++)
        launch_in_pairs(signal_the_other_block, 2, PARTIES, managed<unsigned>(size_t{2} * PARTIES),
                        failure);
    FINISH(failure);
}

__global__ void use_nvidias(int *failure)
{
    namespace groups = cooperative_groups;
    using scan = cub::WarpScan<unsigned, 8>;
    using barrier = cuda::barrier<cuda::thread_scope_block>;
    __shared__ scan::TempStorage unused;
    __shared__ unsigned long long room;
    __shared__ unsigned sums[32];
    auto *meeting = reinterpret_cast<barrier *>(&room);
    if (LANE == 0)
        init(meeting, 32);
    __syncthreads();

    unsigned running;
    scan(unused).InclusiveSum(LANE % 8, running);
    EXPECT(running == LANE % 8 * (LANE % 8 + 1) / 2);
    auto tile = groups::tiled_partition<4>(groups::this_thread_block());
    EXPECT(tile.shfl_xor(LANE, 3) == (LANE ^ 3) && tile.ballot(LANE % 2) == 0xa);
    EXPECT(tile.shfl_down(LANE, 1) == LANE + (LANE % 4 < 3) &&
           tile.match_any(LANE / 2) == 3U << (LANE & 2));
    sums[LANE] = groups::reduce(tile, LANE, groups::plus<unsigned>());
    meeting->arrive_and_wait();
    EXPECT(sums[31 - LANE] == (31 - LANE) / 4 * 16 + 6);
}

static void nvidias_scans_tiles_and_barrier_work()
{
    int *failure = managed<int>();
    use_nvidias<<<8, 32>>>(failure);
    FINISH(failure);
}

RUN_CASES(TEST(shuffles_stay_in_their_segments), TEST(votes_and_matches_count_their_mask_alone),
          TEST(integers_are_reduced), TEST(floats_are_reduced),
          TEST(a_warp_waits_for_its_live_lanes), TEST(registers_name_each_thread_once),
          TEST(a_phase_ends_when_all_have_arrived), TEST(a_phase_waits_for_its_bytes),
          TEST(a_barrier_hears_from_another_block), TEST(nvidias_scans_tiles_and_barrier_work))
