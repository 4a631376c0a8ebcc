#!/usr/bin/env python3
"""Usage: header.py present GPU > FILE.c
          header.py absent GPU > FILE.c
          header.py judge GPU < ERRORS

Every form of atomrt/ptx.h, with the first GPU that the PTX manual gives it. Those that a GPU such
as 90 or 100a has make a kernel for ptxas to judge. Each of the others must be refused by name.
"""

import re
import sys
from itertools import product

UPDATES = {
    "add": "u32 s32 u64 f32 f64 f16 f16x2 bf16 bf16x2",
    **dict.fromkeys(["and", "or", "xor"], "b32 b64"),
    **dict.fromkeys(["min", "max"], "u32 s32 u64 s64"),
    **dict.fromkeys(["inc", "dec"], "u32"),
    "exch": "b32 b64 b128",
}
MOVES = ["b8", "b16", "b32", "b64", "b128", "u32", "s32", "u64", "s64", "f32", "f64"]
ORDERS = ["relaxed", "acquire", "release", "acq_rel", "seq_cst"]
SCOPES = ["cta", "cluster", "gpu", "sys"]
FAMILY = "100a"


def since(base, *words):
    return 90 if {"cluster", "bf16", "bf16x2", "b128"} & set(words) else base


def atomics():
    for scope, order in product(SCOPES, ORDERS):
        how = f"{order}, {scope}"
        for kind in ["b16", "b32", "b64", "b128"]:
            yield since(70, scope, kind), f"CAS({kind}, {how}, p, 1, 2)"
        for operation, kinds in UPDATES.items():
            for kind in kinds.split():
                yield since(70, scope, kind), f"ATOM({operation}, {kind}, {how}, p, 1)"
                if order in ("relaxed", "release") and operation != "exch":
                    yield since(70, scope, kind), f"RED({operation}, {kind}, {how}, p, 1)"
        for kind in MOVES:
            if order in ("relaxed", "acquire", "seq_cst"):
                yield since(70, scope), f"LOAD({kind}, {how}, p)"
            if order in ("relaxed", "release", "seq_cst"):
                yield since(70, scope), f"STORE({kind}, {how}, p, 1)"


def fences():
    for scope in SCOPES:
        yield from ((since(70, scope), f"FENCE({order}, {scope})") for order in ORDERS)
        yield from ((90, f"FENCE_ONE_WAY({order}, {scope})") for order in ("acquire", "release"))
        yield 90, f"FENCE_TENSORMAP_RELEASE({scope})"
        yield 90, f"FENCE_TENSORMAP_ACQUIRE({scope}, p)"
        yield 90, f"TENSORMAP_CP_FENCEPROXY({scope}, p, p)"
    yield from ((90, f"FENCE_SYNC_RESTRICT({order})") for order in ("acquire", "release"))
    yield 90, "FENCE_MBARRIER_INIT()"
    yield 70, "FENCE_PROXY(alias)"
    for kind in ["", "_global", "_shared_cta", "_shared_cluster", "_acquire", "_release"]:
        yield 90, f"FENCE_PROXY(async{kind})"


def collectives():
    yield 70, "ACTIVEMASK()"
    yield 70, "WARP_SYNC(n)"
    for mode in ["idx", "up", "down", "bfly"]:
        yield 70, f"SHFL({mode}, n, 1, ATOMRT_PTX_SHFL_WIDTH({mode}, 8), ~0U)"
        yield 70, f"SHFL_PRED({mode}, 1.5F, n, n, n, (int *)p)"
    yield from ((70, f"VOTE({mode}, p, n)") for mode in ["all", "any", "uni", "ballot"])
    for mode, kind in product(["any", "all"], ["b32", "b64"]):
        yield 70, f"MATCH({mode}, {kind}, n, 7)"
    for operation, kind in product(["add", "min", "max"], ["u32", "s32"]):
        yield 80, f"REDUX({operation}, {kind}, n, n)"
    yield from ((80, f"REDUX({operation}, b32, n, 7)") for operation in ["and", "or", "xor"])
    for parts in product(["min", "max"], ["", ".abs"], ["", ".NaN"]):
        yield FAMILY, f"REDUX({''.join(parts)}, f32, 1.5F, n)"


def registers():
    def spelled(axes, others):
        return [f"{name}.{axis}" for name, axis in product(axes.split(), "xyz")] + others.split()

    names = {
        70: spelled(
            "tid ntid ctaid nctaid",
            """laneid warpid nwarpid smid nsmid gridid WARP_SZ lanemask_eq lanemask_lt lanemask_le
            lanemask_gt lanemask_ge clock clock_hi clock64 globaltimer globaltimer_lo globaltimer_hi
            total_smem_size dynamic_smem_size current_graph_exec""",
        ),
        80: [f"reserved_smem_offset_{end}" for end in ["begin", "end", "cap", 0, 1]],
        90: spelled(
            "clusterid nclusterid cluster_ctaid cluster_nctaid",
            "cluster_ctarank cluster_nctarank is_explicit_cluster aggr_smem_size",
        ),
    }
    yield from ((sm, f"SREG({name})") for sm in names for name in names[sm])
    yield from ((70, f"ENVREG({number})") for number in range(32))
    yield from ((70, f"{name}({number})") for name in ("PM", "PM_64") for number in range(8))


def mbarriers():
    yield from ((80, call) for call in ["INIT(p, n)", "INVAL(p)", "ARRIVE_NO_COMPLETE(p, n)"])
    yield 80, "PENDING_COUNT(n)"
    for scope, is_relaxed in product(["cta", "cluster"], [False, True]):
        first = 90 if is_relaxed else since(80, scope)
        arrival = f"{'relaxed' if is_relaxed else 'release'}, {scope}, p"
        wait = f"{'relaxed' if is_relaxed else 'acquire'}, {scope}, p, n"
        yield from ((first, f"ARRIVE{form}({arrival})") for form in ["", "_DROP"])
        for form in ["COUNT", "EXPECT_TX", "REMOTE", "EXPECT_TX_REMOTE"]:
            yield 90, f"ARRIVE_{form}({arrival}, n)"
        yield 90, f"{'EXPECT' if is_relaxed else 'COMPLETE'}_TX({scope}, p, n)"
        for form in ["WAIT", "WAIT_PARITY"]:
            yield first, f"TEST_{form}({wait})"
            yield 90, f"TRY_{form}({wait})"
            yield 90, f"TRY_{form}_FOR({wait}, 100)"


def forms(gpu):
    """Each with whether the GPU has it. The atomics, which are many, change only at sm_90."""
    families = [
        fences(),
        collectives(),
        registers(),
        ((sm, f"MBARRIER_{call}") for sm, call in mbarriers()),
    ]
    for family in families + [atomics()] * (gpu in ("75", "90")):
        for sm, call in family:
            has = (
                gpu in ("100a", "100f", "103a", "103f")
                if sm == FAMILY
                else int(gpu.rstrip("af")) >= sm
            )
            yield has, sm, call


def print_kernel(calls):
    print('#include "atomrt/ptx.h"\n#ifdef __CUDACC__\n__global__\n#endif')
    print("void every_form(void *p, int n) { (void)p, (void)n;\n#line 1")
    for call in calls:
        # Unused, a register would not be read at all.
        use = "*(volatile long long *)p = " if re.match("SREG|MBARRIER_PENDING", call) else "(void)"
        print(f"{use}ATOMRT_PTX_{call};")
    print("}")


def judge(absent, errors):
    named = set(re.findall(r":(\d+):\d+: error: static assertion failed.* needs sm_(\w+)", errors))
    wrong = [call for line, (sm, call) in enumerate(absent, 1) if (str(line), str(sm)) not in named]
    for call in wrong:
        print("not refused by name:", call)
    return bool(wrong) or not absent


action, gpu = sys.argv[1:]
chosen = [(sm, call) for has, sm, call in forms(gpu) if has == (action == "present")]
if action == "judge":
    sys.exit(judge(chosen, sys.stdin.read()))
print_kernel(call for _, call in chosen)
