/*
 * PTX's mbarrier: eight aligned bytes of shared memory, whose phase ends once so many threads have
 * arrived and no bytes are still expected. See atomrt_ptx_mbarrier(3).
 */
#ifndef ATOMRT_PTX_MBARRIER_H
#define ATOMRT_PTX_MBARRIER_H

#include "../detail/ptx_operands.h"

#define ATOMRT_PTX_MBARRIER_INIT(barrier, count) \
    ATOMRT_PTX_SIGNAL_(80, "init", "mbarrier.init.b64 [%0], %1;", barrier, count)

#define ATOMRT_PTX_MBARRIER_INVAL(barrier) \
    ATOMRT_PTX_SIGNAL_(80, "inval", "mbarrier.inval.b64 [%0];", barrier, 0)

/* An arrival is release or relaxed. It returns a state, which names the phase to wait for. */
#define ATOMRT_PTX_MBARRIER_ARRIVE(order, scope, barrier) \
    ATOMRT_PTX_ARRIVE_(80, "arrive", order, scope, "", barrier, 0)

#define ATOMRT_PTX_MBARRIER_ARRIVE_COUNT(order, scope, barrier, count) \
    ATOMRT_PTX_ARRIVE_(90, "arrive", order, scope, ", %2", barrier, count)

#define ATOMRT_PTX_MBARRIER_ARRIVE_EXPECT_TX(order, scope, barrier, bytes) \
    ATOMRT_PTX_ARRIVE_(90, "arrive.expect_tx", order, scope, ", %2", barrier, bytes)

/* Later phases expect one arrival fewer. */
#define ATOMRT_PTX_MBARRIER_ARRIVE_DROP(order, scope, barrier) \
    ATOMRT_PTX_ARRIVE_(80, "arrive_drop", order, scope, "", barrier, 0)

/* It must not end the phase. */
#define ATOMRT_PTX_MBARRIER_ARRIVE_NO_COMPLETE(barrier, count) \
    ATOMRT_PTX_ARRIVE_(80, "arrive.noComplete", release, cta, ", %2", barrier, count)

/* How many arrivals were pending before the ARRIVE_NO_COMPLETE that returned the state. */
#define ATOMRT_PTX_MBARRIER_PENDING_COUNT(state) \
    ATOMRT_PTX_BLOCK_({ \
        ATOMRT_PTX_NEEDS_(80, "mbarrier"); \
        unsigned atomrt_pending_; \
        ATOMRT_ASM_("mbarrier.pending_count.b64 %0, %1;" \
                    : "=r"(atomrt_pending_) \
                    : "l"((unsigned long long)(state))); \
        ATOMRT_PTX_YIELD_ atomrt_pending_; \
    })

/* These four reach the barrier of any block in the cluster, and return nothing. */
#define ATOMRT_PTX_MBARRIER_ARRIVE_REMOTE(order, scope, barrier, count) \
    ATOMRT_PTX_ARRIVE_REMOTE_("arrive", order, scope, barrier, count)

#define ATOMRT_PTX_MBARRIER_ARRIVE_EXPECT_TX_REMOTE(order, scope, barrier, bytes) \
    ATOMRT_PTX_ARRIVE_REMOTE_("arrive.expect_tx", order, scope, barrier, bytes)

#define ATOMRT_PTX_MBARRIER_EXPECT_TX(scope, barrier, bytes) \
    ATOMRT_PTX_COUNT_BYTES_("expect_tx", scope, barrier, bytes)

#define ATOMRT_PTX_MBARRIER_COMPLETE_TX(scope, barrier, bytes) \
    ATOMRT_PTX_COUNT_BYTES_("complete_tx", scope, barrier, bytes)

/* A wait is acquire or relaxed, and returns whether the phase has ended. A test never blocks. */
#define ATOMRT_PTX_MBARRIER_TEST_WAIT(order, scope, barrier, state) \
    ATOMRT_PTX_WAIT_(80, "test_wait", order, scope, "", barrier, "l", unsigned long long, state, 0)

#define ATOMRT_PTX_MBARRIER_TEST_WAIT_PARITY(order, scope, barrier, parity) \
    ATOMRT_PTX_WAIT_(80, "test_wait.parity", order, scope, "", barrier, "r", unsigned, parity, 0)

/* A try may block for a while: as long as the GPU likes, or for about so many nanoseconds. */
#define ATOMRT_PTX_MBARRIER_TRY_WAIT(order, scope, barrier, state) \
    ATOMRT_PTX_WAIT_(90, "try_wait", order, scope, "", barrier, "l", unsigned long long, state, 0)

#define ATOMRT_PTX_MBARRIER_TRY_WAIT_PARITY(order, scope, barrier, parity) \
    ATOMRT_PTX_WAIT_(90, "try_wait.parity", order, scope, "", barrier, "r", unsigned, parity, 0)

#define ATOMRT_PTX_MBARRIER_TRY_WAIT_FOR(order, scope, barrier, state, nanoseconds) \
    ATOMRT_PTX_WAIT_(90, "try_wait", order, scope, ", %3", barrier, "l", unsigned long long, \
                     state, nanoseconds)

#define ATOMRT_PTX_MBARRIER_TRY_WAIT_PARITY_FOR(order, scope, barrier, parity, nanoseconds) \
    ATOMRT_PTX_WAIT_(90, "try_wait.parity", order, scope, ", %3", barrier, "r", unsigned, parity, \
                     nanoseconds)

/* The rest is not part of the interface. */

/* The orders and scopes that there are, and the first architecture that has each. */
enum {
    ATOMRT_PTX_ARRIVAL_ORDER_release = 700,
    ATOMRT_PTX_ARRIVAL_ORDER_relaxed = 900,
    ATOMRT_PTX_WAITING_ORDER_acquire = 700,
    ATOMRT_PTX_WAITING_ORDER_relaxed = 900,
    ATOMRT_PTX_MBARRIER_SCOPE_cta = 700,
    ATOMRT_PTX_MBARRIER_SCOPE_cluster = 900
};

#define ATOMRT_PTX_CHECK_MBARRIER_(order_since, scope_since) \
    ATOMRT_PTX_REQUIRE_(ATOMRT_PTX_ARCH_ >= (order_since), \
                        "a relaxed mbarrier needs sm_90 or later"); \
    ATOMRT_PTX_CHECK_SCOPE_(scope_since)

#define ATOMRT_PTX_SIGNAL_(sm, name, instruction, barrier, count) \
    ATOMRT_PTX_BLOCK_({ \
        ATOMRT_PTX_NEEDS_(sm, "mbarrier." name); \
        ATOMRT_PTX_ADDRESS_(unsigned long long, volatile, barrier); \
        ATOMRT_ASM_ volatile(instruction \
                             : \
                             : "l"(atomrt_address_), "r"((unsigned)(count)) \
                             : "memory"); \
    })

#define ATOMRT_PTX_COUNT_BYTES_(name, scope, barrier, bytes) \
    ATOMRT_PTX_BLOCK_({ \
        ATOMRT_PTX_CHECK_SCOPE_(ATOMRT_PTX_MBARRIER_SCOPE_##scope); \
        ATOMRT_PTX_SIGNAL_(90, name, "mbarrier." name ".relaxed." #scope ".b64 [%0], %1;", \
                           barrier, bytes); \
    })

/* The manual lets an arrival's generic address lead only to the block's own memory. */
#define ATOMRT_PTX_ARRIVE_REMOTE_(name, order, scope, barrier, count) \
    ATOMRT_PTX_BLOCK_({ \
        ATOMRT_PTX_CHECK_MBARRIER_(ATOMRT_PTX_ARRIVAL_ORDER_##order, \
                                   ATOMRT_PTX_MBARRIER_SCOPE_##scope); \
        ATOMRT_PTX_SIGNAL_(90, name " in another block", \
                           "{ .reg .b64 remote; cvta.to.shared::cluster.u64 remote, %0; " \
                           "mbarrier." name "." #order "." #scope \
                           ".shared::cluster.b64 _, [remote], %1; }", \
                           barrier, count); \
    })

#define ATOMRT_PTX_ARRIVE_(sm, name, order, scope, rest, barrier, count) \
    ATOMRT_PTX_BLOCK_({ \
        ATOMRT_PTX_NEEDS_(sm, "this form of mbarrier." name); \
        ATOMRT_PTX_CHECK_MBARRIER_(ATOMRT_PTX_ARRIVAL_ORDER_##order, \
                                   ATOMRT_PTX_MBARRIER_SCOPE_##scope); \
        ATOMRT_PTX_ADDRESS_(unsigned long long, volatile, barrier); \
        unsigned long long atomrt_state_; \
        ATOMRT_ASM_ volatile("mbarrier." name "." #order "." #scope ".b64 %0, [%1]" rest ";" \
                             : "=l"(atomrt_state_) \
                             : "l"(atomrt_address_), "r"((unsigned)(count)) \
                             : "memory"); \
        ATOMRT_PTX_YIELD_ atomrt_state_; \
    })

#define ATOMRT_PTX_WAIT_(sm, name, order, scope, rest, barrier, reg, type, phase, nanoseconds) \
    ATOMRT_PTX_BLOCK_({ \
        ATOMRT_PTX_NEEDS_(sm, "mbarrier." name); \
        ATOMRT_PTX_CHECK_MBARRIER_(ATOMRT_PTX_WAITING_ORDER_##order, \
                                   ATOMRT_PTX_MBARRIER_SCOPE_##scope); \
        ATOMRT_PTX_ADDRESS_(unsigned long long, volatile, barrier); \
        int atomrt_ended_; \
        ATOMRT_ASM_ volatile( \
            "{ .reg .pred p; mbarrier." name "." #order "." #scope ".b64 p, [%1], %2" rest "; " \
            "selp.u32 %0, 1, 0, p; }" \
            : "=r"(atomrt_ended_) \
            : "l"(atomrt_address_), reg((type)(phase)), "r"((unsigned)(nanoseconds)) \
            : "memory"); \
        ATOMRT_PTX_YIELD_ atomrt_ended_; \
    })

#endif
