#!/usr/bin/env python3
"""Usage: header.py SM > FILE.c

Prints a kernel with every form of atomrt/ptx.h that the GPU has, for ptxas to judge.
"""

import sys

UPDATES = {
    "add": "u32 s32 u64 f32 f64 f16 f16x2 bf16 bf16x2",
    **dict.fromkeys(["and", "or", "xor"], "b32 b64"),
    **dict.fromkeys(["min", "max"], "u32 s32 u64 s64"),
    **dict.fromkeys(["inc", "dec"], "u32"),
    "exch": "b32 b64 b128",
}
ORDERS = ["relaxed", "acquire", "release", "acq_rel", "seq_cst"]
is_newer = int(sys.argv[1]) >= 90


def updatable(names):
    return [name for name in names.split() if is_newer or name not in ("bf16", "bf16x2", "b128")]


print('#include "atomrt/ptx.h"\n#ifdef __CUDACC__\n__global__\n#endif\nvoid every_form(void *p) {')
for scope in ["cta", "gpu", "sys"] + ["cluster"] * is_newer:
    for order in ORDERS:
        how = f"{order}, {scope}"
        print(f"ATOMRT_PTX_FENCE({how});")
        for kind in updatable("b16 b32 b64 b128"):
            print(f"(void)ATOMRT_PTX_CAS({kind}, {how}, p, 1, 2);")
        for operation, kinds in UPDATES.items():
            for kind in updatable(kinds):
                print(f"(void)ATOMRT_PTX_ATOM({operation}, {kind}, {how}, p, 1);")
                if order in ("relaxed", "release") and operation != "exch":
                    print(f"ATOMRT_PTX_RED({operation}, {kind}, {how}, p, 1);")
        for kind in [
            "b8",
            "b16",
            "b32",
            "b64",
            "b128",
            "u32",
            "s32",
            "u64",
            "s64",
            "f32",
            "f64",
        ]:
            if order in ("relaxed", "acquire", "seq_cst"):
                print(f"(void)ATOMRT_PTX_LOAD({kind}, {how}, p);")
            if order in ("relaxed", "release", "seq_cst"):
                print(f"ATOMRT_PTX_STORE({kind}, {how}, p, 1);")
print("}")
