/* The collectives, the special registers and mbarrier, against answers that are worked out alone.
 */
#include "kernels.h"

#include <atomrt/ptx.h>

#define LANE ATOMRT_PTX_SREG(laneid)
#define THREAD ATOMRT_PTX_SREG(tid.x)
#define HAS_LANE(mask, lane) ((mask) >> (lane)&1)

/* Negative, so that a lost sign shows. */
#define VALUE_OF(lane) (100 - 7 * (int)(lane))

#define EXPECT_SHUFFLE(mode, is_in_range, source) \
    EXPECT(ATOMRT_PTX_SHFL_PRED(mode, VALUE_OF(LANE), step, ATOMRT_PTX_SHFL_WIDTH(mode, width), \
                                ~0U, &in_range) == VALUE_OF((is_in_range) ? (source) : LANE)); \
    EXPECT(in_range == (is_in_range))

KERNEL shuffle(unsigned width, unsigned step, int *failure)
{
    unsigned place = LANE % width;
    int in_range;
    EXPECT_SHUFFLE(idx, 1, LANE - place + step % width);
    EXPECT_SHUFFLE(up, place >= step, LANE - step);
    EXPECT_SHUFFLE(down, place + step < width, LANE + step);
    /* It may read from an earlier segment, and not from a later one. */
    EXPECT_SHUFFLE(bfly, (LANE ^ step) < LANE - place + width, LANE ^ step);
    EXPECT(ATOMRT_PTX_SHFL(idx, VALUE_OF(LANE), 31, 31, ~0U) < 0);
    EXPECT(ATOMRT_PTX_SHFL(idx, (float)LANE + 0.5F, 3, 31, ~0U) == 3.5F);
    EXPECT(ATOMRT_PTX_SHFL(down, (short)-LANE, 1, 9, ~0U) == -(int)(LANE + (LANE < 9)));
}

/* The lanes outside `chosen` make the same calls among themselves. */
#define OWN_SIDE(chosen) (HAS_LANE(chosen, LANE) ? (chosen) : ~(chosen))

KERNEL vote_and_match(unsigned chosen, unsigned ayes, int *failure)
{
    unsigned mask = OWN_SIDE(chosen);
    unsigned aye = HAS_LANE(ayes, LANE);
    unsigned alike = mask & OWN_SIDE(ayes);
    EXPECT(ATOMRT_PTX_VOTE(ballot, (unsigned long long)aye << 40, mask) == (mask & ayes));
    EXPECT(ATOMRT_PTX_VOTE(any, aye, mask) == ((mask & ayes) != 0));
    EXPECT(ATOMRT_PTX_VOTE(all, aye, mask) == ((mask & ayes) == mask));
    EXPECT(ATOMRT_PTX_VOTE(uni, aye, mask) == (alike == mask));
    EXPECT(ATOMRT_PTX_MATCH(any, b32, aye ? 0.25F : 0.5F, mask) == alike);
    EXPECT(ATOMRT_PTX_MATCH(any, b64, (unsigned long long)aye << 40, mask) == alike);
    EXPECT(ATOMRT_PTX_MATCH(all, b32, aye, mask) == (alike == mask ? mask : 0));
    EXPECT(ATOMRT_PTX_MATCH(all, b64, failure + aye, mask) == (alike == mask ? mask : 0));
}

KERNEL reduce_integers(unsigned chosen, int *failure)
{
#if __CUDA_ARCH__ >= 800
    unsigned mask = OWN_SIDE(chosen);
    int sum = 0;
    int first = -1;
    int last = 0;
    ROLLED
    for (int lane = 0; lane < 32; lane++) {
        sum += HAS_LANE(mask, lane) ? VALUE_OF(lane) : 0;
        first = HAS_LANE(mask, lane) && first < 0 ? lane : first;
        last = HAS_LANE(mask, lane) ? lane : last;
    }
    EXPECT(ATOMRT_PTX_REDUX(add, s32, VALUE_OF(LANE), mask) == sum);
    EXPECT(ATOMRT_PTX_REDUX(min, s32, VALUE_OF(LANE), mask) == VALUE_OF(last));
    EXPECT(ATOMRT_PTX_REDUX(max, s32, VALUE_OF(LANE), mask) == VALUE_OF(first));
    EXPECT(ATOMRT_PTX_REDUX(add, u32, 1U << LANE, mask) == mask);
    EXPECT(ATOMRT_PTX_REDUX(min, u32, 1U << LANE, mask) == 1U << first);
    EXPECT(ATOMRT_PTX_REDUX(max, u32, 1U << LANE, mask) == 1U << last);
    EXPECT(ATOMRT_PTX_REDUX(or, b32, 1U << LANE | 1, mask) == (mask | 1));
    EXPECT(ATOMRT_PTX_REDUX(and, b32, ~(1U << LANE), mask) == ~mask);
    EXPECT(ATOMRT_PTX_REDUX(xor, b32, 3U << LANE, mask) == (mask ^ mask << 1));
#else
    (void)chosen, *failure = UNSUPPORTED;
#endif
}

KERNEL reduce_floats(float not_a_number, int *failure)
{
#ifdef __CUDA_ARCH_FEAT_SM100_ALL
    float value = LANE == 5 ? not_a_number : (float)VALUE_OF(LANE);
    EXPECT(ATOMRT_PTX_REDUX(min, f32, value, ~0U) == -117);
    EXPECT(ATOMRT_PTX_REDUX(max, f32, value, ~0U) == 100);
    EXPECT(ATOMRT_PTX_REDUX(min.abs, f32, value, ~0U) == 2);
    EXPECT(ATOMRT_PTX_REDUX(max.abs, f32, value, ~0U) == 117);
    EXPECT(!(ATOMRT_PTX_REDUX(min.NaN, f32, value, ~0U) < 1000));
#else
    (void)not_a_number, *failure = UNSUPPORTED;
#endif
}

/* The last lanes end first, and the others come to the barrier by two ways. */
KERNEL pass_round_a_ring(int *failure)
{
    enum { RING = 20 };
    __shared__ unsigned ring[RING];
    if (LANE >= RING)
        return;
    unsigned active = ATOMRT_PTX_ACTIVEMASK();
    EXPECT(HAS_LANE(active, LANE) && active >> RING == 0);
    if (LANE % 2) {
        ring[LANE] = LANE;
        ATOMRT_PTX_WARP_SYNC(~0U);
    } else {
        (void)ATOMRT_PTX_ATOM(exch, b32, relaxed, cta, (unsigned *)&ring[LANE], LANE);
        ATOMRT_PTX_WARP_SYNC(~0U);
    }
    EXPECT(ring[(LANE + 1) % RING] == (LANE + 1) % RING);
}

/* Each thread counts itself in its own place. */
KERNEL read_registers(unsigned *counts, int *failure)
{
#define FLAT(index, size) \
    ((ATOMRT_PTX_SREG(index.z) * ATOMRT_PTX_SREG(size.y) + ATOMRT_PTX_SREG(index.y)) * \
         ATOMRT_PTX_SREG(size.x) + \
     ATOMRT_PTX_SREG(index.x))
    unsigned threads = ATOMRT_PTX_SREG(ntid.x) * ATOMRT_PTX_SREG(ntid.y) * ATOMRT_PTX_SREG(ntid.z);
    counts[FLAT(ctaid, nctaid) * threads + FLAT(tid, ntid)]++;
    unsigned own = 1U << FLAT(tid, ntid) % ATOMRT_PTX_SREG(WARP_SZ);
    EXPECT(own == 1U << LANE && own == ATOMRT_PTX_SREG(lanemask_eq));
    EXPECT(ATOMRT_PTX_SREG(lanemask_lt) == own - 1 && ATOMRT_PTX_SREG(lanemask_ge) == -own);
    EXPECT(ATOMRT_PTX_SREG(lanemask_le) == 2 * own - 1 &&
           ATOMRT_PTX_SREG(lanemask_gt) == -(2 * own));
}

enum { PARTIES = 6, PHASES = 5, BYTES = 48 };

#define UNTIL(has_ended) \
    while (!(has_ended)) { \
    }

/* In each phase every thread posts the phase's number. Thread 0 drops out after the first. */
KERNEL meet_in_phases(int *failure)
{
#if __CUDA_ARCH__ >= 800
    __shared__ unsigned long long storage;
    __shared__ unsigned posts[2][PARTIES];
    unsigned long long *barrier = (unsigned long long *)&storage;
    if (THREAD == 0) {
        ATOMRT_PTX_MBARRIER_INIT(barrier, 1);
        ATOMRT_PTX_MBARRIER_INVAL(barrier);
        ATOMRT_PTX_MBARRIER_INIT(barrier, PARTIES);
        EXPECT(!ATOMRT_PTX_MBARRIER_TEST_WAIT_PARITY(acquire, cta, barrier, 0));
    }
    __syncthreads();
    if (THREAD == 0) {
        (void)ATOMRT_PTX_MBARRIER_ARRIVE_DROP(release, cta, barrier);
        return;
    }
    ROLLED
    for (unsigned phase = 0; phase < PHASES; phase++) {
        posts[phase % 2][THREAD] = phase;
        unsigned long long state = ATOMRT_PTX_MBARRIER_ARRIVE(release, cta, barrier);
        UNTIL(THREAD % 2 ? ATOMRT_PTX_MBARRIER_TEST_WAIT(acquire, cta, barrier, state)
                         : ATOMRT_PTX_MBARRIER_TEST_WAIT_PARITY(acquire, cta, barrier, phase % 2))
        for (int other = 1; other < PARTIES; other++)
            EXPECT(posts[phase % 2][other] == phase);
    }
#else
    *failure = UNSUPPORTED;
#endif
}

/* On one thread, so that every answer is known. */
KERNEL count_arrivals_and_bytes(int *failure)
{
#if __CUDA_ARCH__ >= 900
    __shared__ unsigned long long storage;
    unsigned long long *barrier = (unsigned long long *)&storage;
    ATOMRT_PTX_MBARRIER_INIT(barrier, 7);
    unsigned long long state = ATOMRT_PTX_MBARRIER_ARRIVE_NO_COMPLETE(barrier, 2);
    EXPECT(ATOMRT_PTX_MBARRIER_PENDING_COUNT(state) == 7);
    state = ATOMRT_PTX_MBARRIER_ARRIVE_NO_COMPLETE(barrier, 1);
    EXPECT(ATOMRT_PTX_MBARRIER_PENDING_COUNT(state) == 5);
    ATOMRT_PTX_MBARRIER_EXPECT_TX(cta, barrier, BYTES);
    (void)ATOMRT_PTX_MBARRIER_ARRIVE_EXPECT_TX(release, cta, barrier, BYTES);
    (void)ATOMRT_PTX_MBARRIER_ARRIVE_COUNT(relaxed, cta, barrier, 3);
    ROLLED
    for (int done = 0; done <= 2; done++) {
        if (done)
            ATOMRT_PTX_MBARRIER_COMPLETE_TX(cta, barrier, BYTES);
        EXPECT(ATOMRT_PTX_MBARRIER_TRY_WAIT(acquire, cta, barrier, state) == (done == 2));
        EXPECT(ATOMRT_PTX_MBARRIER_TRY_WAIT_FOR(relaxed, cta, barrier, state, 9) == (done == 2));
        EXPECT(ATOMRT_PTX_MBARRIER_TRY_WAIT_PARITY_FOR(acquire, cta, barrier, 0, 9) == (done == 2));
    }
#else
    *failure = UNSUPPORTED;
#endif
}

/* In a cluster of two, every thread posts to global memory and then tells the other block. */
KERNEL signal_the_other_block(unsigned *posts, int *failure)
{
#if __CUDA_ARCH__ >= 900
    __shared__ unsigned long long storage;
    unsigned long long *barrier = (unsigned long long *)&storage;
    unsigned long long *remote;
    unsigned rank = ATOMRT_PTX_SREG(cluster_ctarank);
    if (THREAD == 0)
        ATOMRT_PTX_MBARRIER_INIT(barrier, PARTIES);
    ATOMRT_PTX_FENCE_MBARRIER_INIT();
    MEET_CLUSTER();
    MAP_TO_BLOCK(remote, barrier, rank ^ 1);
    if (THREAD % 2)
        ATOMRT_PTX_MBARRIER_ARRIVE_EXPECT_TX_REMOTE(relaxed, cluster, remote, BYTES);
    posts[rank * PARTIES + THREAD] = 1;
    ATOMRT_PTX_FENCE_ONE_WAY(release, cluster);
    if (THREAD % 2)
        ATOMRT_PTX_MBARRIER_COMPLETE_TX(cluster, remote, BYTES);
    else
        ATOMRT_PTX_MBARRIER_ARRIVE_REMOTE(release, cluster, remote, 1);
    UNTIL(ATOMRT_PTX_MBARRIER_TRY_WAIT_PARITY(acquire, cluster, barrier, 0))
    for (int other = 0; other < PARTIES; other++)
        EXPECT(posts[(rank ^ 1) * PARTIES + other]);
    MEET_CLUSTER();
#else
    (void)posts, *failure = UNSUPPORTED;
#endif
}
