/*
 * PTX's collectives, in which the lanes of a warp that `mask` names wait for each other. Each of
 * them must make the same call with the same mask. See atomrt_ptx_warp(3).
 */
#ifndef ATOMRT_PTX_WARP_H
#define ATOMRT_PTX_WARP_H

#include "../detail/ptx_operands.h"

/* The lanes that happen to be here together. It waits for none. */
#define ATOMRT_PTX_ACTIVEMASK() \
    ATOMRT_PTX_BLOCK_({ \
        unsigned atomrt_active_; \
        ATOMRT_ASM_ volatile("activemask.b32 %0;" : "=r"(atomrt_active_)); \
        ATOMRT_PTX_YIELD_ atomrt_active_; \
    })

/* The only one that also orders the lanes' accesses to memory. */
#define ATOMRT_PTX_WARP_SYNC(mask) \
    ATOMRT_PTX_BLOCK_({ \
        ATOMRT_ASM_ volatile("bar.warp.sync %0;" : : "r"((unsigned)(mask)) : "memory"); \
    })

/* The mode is idx, up, down or bfly. `bounds` is the instruction's operand c: see below. */
#define ATOMRT_PTX_SHFL(mode, value, lane, bounds, mask) \
    ATOMRT_PTX_BLOCK_({ \
        int atomrt_ignored_; \
        ATOMRT_PTX_YIELD_ ATOMRT_PTX_SHFL_PRED(mode, value, lane, bounds, mask, &atomrt_ignored_); \
    })

/* It also sets `*in_range` to whether the source lane was within bounds. */
#define ATOMRT_PTX_SHFL_PRED(mode, value, lane, bounds, mask, in_range) \
    ATOMRT_PTX_BLOCK_({ \
        ATOMRT_PTX_LANE_OPERAND_(unsigned, ATOMRT_PTX_BITS_, unsigned, value); \
        unsigned atomrt_old_; \
        int atomrt_in_range_; \
        ATOMRT_ASM_ volatile("{ .reg .pred p; shfl.sync." #mode ".b32 %0|p, %2, %3, %4, %5; " \
                             "selp.u32 %1, 1, 0, p; }" \
                             : "=r"(atomrt_old_), "=r"(atomrt_in_range_) \
                             : "r"(atomrt_value_), "r"((unsigned)(lane)), "r"((unsigned)(bounds)), \
                               "r"((unsigned)(mask))); \
        ATOMRT_PTX_AUTO_ atomrt_answer_ = (in_range); \
        *atomrt_answer_ = atomrt_in_range_ != 0; \
        ATOMRT_PTX_YIELD_(ATOMRT_PTX_TYPEOF_(atomrt_given_)) ATOMRT_PTX_RESULT_(ATOMRT_PTX_BITS_); \
    })

/* The bounds that cut a warp into segments of `width` lanes, a power of two. */
#define ATOMRT_PTX_SHFL_WIDTH(mode, width) ((32U - (width)) << 8 | ATOMRT_PTX_SHFL_CLAMP_##mode)

/* The mode is all, any, uni or ballot. */
#define ATOMRT_PTX_VOTE(mode, predicate, mask) \
    ATOMRT_PTX_BLOCK_({ \
        unsigned atomrt_votes_; \
        ATOMRT_ASM_ volatile("{ .reg .pred p; setp.ne.u32 p, %1, 0; " ATOMRT_PTX_VOTE_##mode " }" \
                             : "=r"(atomrt_votes_) \
                             : "r"((predicate) ? 1U : 0U), "r"((unsigned)(mask))); \
        ATOMRT_PTX_YIELD_ atomrt_votes_; \
    })

/* The mode is any or all, and the type b32 or b64. It returns a mask. */
#define ATOMRT_PTX_MATCH(mode, type, value, mask) \
    ATOMRT_PTX_APPLY_(ATOMRT_PTX_MATCH_, ATOMRT_PTX_TYPE_##type, ATOMRT_PTX_MATCH_##mode, value, \
                      mask)

/* For f32 the operation may have PTX's modifiers, as in min.abs.NaN. */
#define ATOMRT_PTX_REDUX(operation, type, value, mask) \
    ATOMRT_PTX_APPLY_(ATOMRT_PTX_REDUX_, ATOMRT_PTX_TYPE_##type, "." #operation, \
                      ATOMRT_PTX_REDUCTION_##operation, value, mask)

/* The rest is not part of the interface. */

/* The lane of a segment that a source may not lie beyond. */
enum {
    ATOMRT_PTX_SHFL_CLAMP_idx = 31,
    ATOMRT_PTX_SHFL_CLAMP_up = 0,
    ATOMRT_PTX_SHFL_CLAMP_down = 31,
    ATOMRT_PTX_SHFL_CLAMP_bfly = 31
};

#define ATOMRT_PTX_VOTE_all "vote.sync.all.pred p, p, %2; selp.u32 %0, 1, 0, p;"
#define ATOMRT_PTX_VOTE_any "vote.sync.any.pred p, p, %2; selp.u32 %0, 1, 0, p;"
#define ATOMRT_PTX_VOTE_uni "vote.sync.uni.pred p, p, %2; selp.u32 %0, 1, 0, p;"
#define ATOMRT_PTX_VOTE_ballot "vote.sync.ballot.b32 %0, p, %2;"

#define ATOMRT_PTX_MATCH_any "match.any.sync"
#define ATOMRT_PTX_MATCH_all "match.all.sync"

/* A bit for each form of type that an operation takes. Any modifiers land after the comma. */
#define ATOMRT_PTX_REDUCTION_add 1 << ATOMRT_PTX_INTEGER_,
#define ATOMRT_PTX_REDUCTION_min 1 << ATOMRT_PTX_INTEGER_ | 1 << ATOMRT_PTX_REAL_,
#define ATOMRT_PTX_REDUCTION_max ATOMRT_PTX_REDUCTION_min
#define ATOMRT_PTX_REDUCTION_and 1 << ATOMRT_PTX_BITS_,
#define ATOMRT_PTX_REDUCTION_or ATOMRT_PTX_REDUCTION_and
#define ATOMRT_PTX_REDUCTION_xor ATOMRT_PTX_REDUCTION_and

/* Clang names no families, only their members. */
#if !defined __CUDA_ARCH__ || defined __CUDA_ARCH_FEAT_SM100_ALL || \
    defined __CUDA_ARCH_FEAT_SM103_ALL || \
    (defined __CUDA_ARCH_FAMILY_SPECIFIC__ && __CUDA_ARCH__ / 100 == 10)
#define ATOMRT_PTX_REDUCES_FLOATS_ 1
#else
#define ATOMRT_PTX_REDUCES_FLOATS_ 0
#endif

/* Declares atomrt_value_. Unlike a store, it may not cut an integer short: nothing would show. */
#define ATOMRT_PTX_LANE_OPERAND_(type, form, held, value) \
    ATOMRT_PTX_AUTO_ atomrt_given_ = ((void)0, (value)); \
    ATOMRT_PTX_REQUIRE_(sizeof atomrt_given_ <= sizeof(type), "the value is wider than the type"); \
    typedef type atomrt_object_; \
    ATOMRT_PTX_OPERAND_(type, form, held, atomrt_value_, atomrt_given_)

#define ATOMRT_PTX_MATCH_(type, form, held, reg, moved, suffix, offered, since, instruction, \
                          value, mask) \
    ATOMRT_PTX_BLOCK_({ \
        ATOMRT_PTX_REQUIRE_((form) == ATOMRT_PTX_BITS_ && \
                                (sizeof(type) == 4 || sizeof(type) == 8), \
                            "match takes b32 and b64"); \
        ATOMRT_PTX_LANE_OPERAND_(type, form, held, value); \
        unsigned atomrt_peers_; \
        ATOMRT_ASM_ volatile(instruction suffix " %0, %1, %2;" \
                             : "=r"(atomrt_peers_) \
                             : reg(atomrt_value_), "r"((unsigned)(mask))); \
        ATOMRT_PTX_YIELD_ atomrt_peers_; \
    })

#define ATOMRT_PTX_REDUX_(type, form, held, reg, moved, suffix, offered, since, name, forms, \
                          modifiers, value, mask) \
    ATOMRT_PTX_BLOCK_({ \
        ATOMRT_PTX_REQUIRE_(sizeof(type) == 4 && (forms) >> (form)&1 && \
                                ((form) == ATOMRT_PTX_REAL_ || sizeof(#modifiers) == 1), \
                            "PTX has no redux" name suffix ": add takes u32 and s32; min and max " \
                            "those and f32, which alone has modifiers; and, or, xor b32"); \
        ATOMRT_PTX_NEEDS_(80, "redux"); \
        ATOMRT_PTX_REQUIRE_((form) != ATOMRT_PTX_REAL_ || ATOMRT_PTX_REDUCES_FLOATS_, \
                            "redux of f32 needs sm_100a, sm_100f, sm_103a or sm_103f"); \
        ATOMRT_PTX_LANE_OPERAND_(type, form, held, value); \
        held atomrt_old_; \
        ATOMRT_ASM_ volatile("redux.sync" name suffix " %0, %1, %2;" \
                             : "=" reg(atomrt_old_) \
                             : reg(atomrt_value_), "r"((unsigned)(mask))); \
        ATOMRT_PTX_YIELD_ ATOMRT_PTX_RESULT_(form); \
    })

#endif
