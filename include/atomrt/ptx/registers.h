/* PTX's special registers. See atomrt_ptx_registers(3). */
#ifndef ATOMRT_PTX_REGISTERS_H
#define ATOMRT_PTX_REGISTERS_H

#include "../detail/ptx_base.h"

/* By PTX's name without its %, such as laneid or tid.x. */
#define ATOMRT_PTX_SREG(name) ATOMRT_PTX_APPLY_(ATOMRT_PTX_SREG_, #name, ATOMRT_PTX_SREG_##name)

/* The numbered ones: the driver's registers, and the performance counters. */
#define ATOMRT_PTX_ENVREG(number) \
    ATOMRT_PTX_NUMBERED_(unsigned, "=r", "mov.b32 %0, %%envreg%1;", number, 32)
#define ATOMRT_PTX_PM(number) ATOMRT_PTX_NUMBERED_(unsigned, "=r", "mov.u32 %0, %%pm%1;", number, 8)
#define ATOMRT_PTX_PM_64(number) \
    ATOMRT_PTX_NUMBERED_(unsigned long long, "=l", "mov.u64 %0, %%pm%1_64;", number, 8)

/* The rest is not part of the interface. */

/* A kind: C type, constraint, whether two reads can differ, and the text around the name. */
#define ATOMRT_PTX_WORD_ unsigned, "=r", , "mov.u32 %0, %%", ";"
#define ATOMRT_PTX_LONG_ unsigned long long, "=l", , "mov.u64 %0, %%", ";"
#define ATOMRT_PTX_CHANGING_WORD_ unsigned, "=r", volatile, "mov.u32 %0, %%", ";"
#define ATOMRT_PTX_CHANGING_LONG_ unsigned long long, "=l", volatile, "mov.u64 %0, %%", ";"
#define ATOMRT_PTX_FLAG_ \
    unsigned, "=r", , "{ .reg .pred p; mov.pred p, %%", "; selp.u32 %0, 1, 0, p; }"
#define ATOMRT_PTX_CONSTANT_ unsigned, "=r", , "mov.u32 %0, ", ";"

/* Each register's kind, and the first GPU that has it. An axis lands after the last comma. */
#define ATOMRT_PTX_SREG_tid ATOMRT_PTX_WORD_, 70,
#define ATOMRT_PTX_SREG_ntid ATOMRT_PTX_WORD_, 70,
#define ATOMRT_PTX_SREG_ctaid ATOMRT_PTX_WORD_, 70,
#define ATOMRT_PTX_SREG_nctaid ATOMRT_PTX_WORD_, 70,
#define ATOMRT_PTX_SREG_laneid ATOMRT_PTX_WORD_, 70,
#define ATOMRT_PTX_SREG_nwarpid ATOMRT_PTX_WORD_, 70,
#define ATOMRT_PTX_SREG_nsmid ATOMRT_PTX_WORD_, 70,
#define ATOMRT_PTX_SREG_lanemask_eq ATOMRT_PTX_WORD_, 70,
#define ATOMRT_PTX_SREG_lanemask_lt ATOMRT_PTX_WORD_, 70,
#define ATOMRT_PTX_SREG_lanemask_le ATOMRT_PTX_WORD_, 70,
#define ATOMRT_PTX_SREG_lanemask_gt ATOMRT_PTX_WORD_, 70,
#define ATOMRT_PTX_SREG_lanemask_ge ATOMRT_PTX_WORD_, 70,
#define ATOMRT_PTX_SREG_total_smem_size ATOMRT_PTX_WORD_, 70,
#define ATOMRT_PTX_SREG_dynamic_smem_size ATOMRT_PTX_WORD_, 70,
#define ATOMRT_PTX_SREG_gridid ATOMRT_PTX_LONG_, 70,
#define ATOMRT_PTX_SREG_current_graph_exec ATOMRT_PTX_LONG_, 70,
#define ATOMRT_PTX_SREG_warpid ATOMRT_PTX_CHANGING_WORD_, 70,
#define ATOMRT_PTX_SREG_smid ATOMRT_PTX_CHANGING_WORD_, 70,
#define ATOMRT_PTX_SREG_clock ATOMRT_PTX_CHANGING_WORD_, 70,
#define ATOMRT_PTX_SREG_clock_hi ATOMRT_PTX_CHANGING_WORD_, 70,
#define ATOMRT_PTX_SREG_globaltimer_lo ATOMRT_PTX_CHANGING_WORD_, 70,
#define ATOMRT_PTX_SREG_globaltimer_hi ATOMRT_PTX_CHANGING_WORD_, 70,
#define ATOMRT_PTX_SREG_clock64 ATOMRT_PTX_CHANGING_LONG_, 70,
#define ATOMRT_PTX_SREG_globaltimer ATOMRT_PTX_CHANGING_LONG_, 70,
#define ATOMRT_PTX_SREG_reserved_smem_offset_begin ATOMRT_PTX_WORD_, 80,
#define ATOMRT_PTX_SREG_reserved_smem_offset_end ATOMRT_PTX_WORD_, 80,
#define ATOMRT_PTX_SREG_reserved_smem_offset_cap ATOMRT_PTX_WORD_, 80,
#define ATOMRT_PTX_SREG_reserved_smem_offset_0 ATOMRT_PTX_WORD_, 80,
#define ATOMRT_PTX_SREG_reserved_smem_offset_1 ATOMRT_PTX_WORD_, 80,
#define ATOMRT_PTX_SREG_clusterid ATOMRT_PTX_WORD_, 90,
#define ATOMRT_PTX_SREG_nclusterid ATOMRT_PTX_WORD_, 90,
#define ATOMRT_PTX_SREG_cluster_ctaid ATOMRT_PTX_WORD_, 90,
#define ATOMRT_PTX_SREG_cluster_nctaid ATOMRT_PTX_WORD_, 90,
#define ATOMRT_PTX_SREG_cluster_ctarank ATOMRT_PTX_WORD_, 90,
#define ATOMRT_PTX_SREG_cluster_nctarank ATOMRT_PTX_WORD_, 90,
#define ATOMRT_PTX_SREG_aggr_smem_size ATOMRT_PTX_WORD_, 90,
#define ATOMRT_PTX_SREG_is_explicit_cluster ATOMRT_PTX_FLAG_, 90,
#define ATOMRT_PTX_SREG_WARP_SZ ATOMRT_PTX_CONSTANT_, 70,

#define ATOMRT_PTX_SREG_(name, type, reg, changes, before, after, sm, axis) \
    ATOMRT_PTX_BLOCK_({ \
        ATOMRT_PTX_NEEDS_(sm, name); \
        type atomrt_special_; \
        ATOMRT_ASM_ changes(before name after : reg(atomrt_special_)); \
        ATOMRT_PTX_YIELD_ atomrt_special_; \
    })

#define ATOMRT_PTX_NUMBERED_(type, reg, instruction, number, count) \
    ATOMRT_PTX_BLOCK_({ \
        ATOMRT_PTX_REQUIRE_((number) >= 0 && (number) < (count), \
                            "there are " #count " such registers"); \
        type atomrt_special_; \
        ATOMRT_ASM_ volatile(instruction : reg(atomrt_special_) : "n"(number)); \
        ATOMRT_PTX_YIELD_ atomrt_special_; \
    })

#endif
