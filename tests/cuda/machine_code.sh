#!/bin/bash
# What ptxas makes of the lock, which the interpreter cannot see: no holder waits for its whole warp.
# shellcheck source=tests/cuda/toolkit.sh
. "$(dirname "$0")/toolkit.sh"

disassemblers=("$top_srcdir"/build/python/lib/*/site-packages/nvidia/*/bin)
PATH=$PATH:${disassemblers[0]}
need nvdisasm
[[ -d $libdir/nvptx/sm_75 && -d $libdir/nvptx/sm_90 ]] || skip "it needs the library for sm_75 and sm_90"
source=$here/callers/barriers.c
kernels=$(grep -c '^CASE(' "$source")

judge() {
    nvdisasm -c "$2" | python3 "$here/held.py" "$1"
}

# These three take LOCK and GPU, and make LOCK.ptx.
by_nvcc() {
    "${nvcc[@]}" "-DATOMRT_CUDA_${1^^}_LOCK" "-arch=$2" -x cu -ptx "$source" -o "$1.ptx"
}

by_clang() {
    "${clang[@]}" "-DATOMRT_CUDA_${1^^}_LOCK" "--offload-arch=$2" --cuda-device-only -x cuda -S "$source" -o "$1.ptx"
}

# As bitcode, since only then does ptxas see the library and its caller together.
by_library() {
    local folder=$libdir/nvptx/$2
    [[ $1 == warp ]] || { build_plain_library "$2" && folder=plain; }
    "${device_clang[@]}" "-march=$2" -Xclang -mlink-builtin-bitcode -Xclang "$folder/libatomic.bc" -S "$source" -o "$1.ptx"
}

# holder_waits_for_no_other COMPILE LOCK: from sm_90 the PTX differs.
holder_waits_for_no_other() {
    for gpu in sm_75 sm_80 sm_89 sm_90 sm_100 sm_120; do
        [[ $gpu != sm_75 && $gpu != sm_90 ]] || "$1" "$2" $gpu
        ptxas -arch=$gpu "$2.ptx" -o "$2.cubin"
        outputs 0 "^$kernels functions lock" judge "$2" "$2.cubin"
    done
}

barrier_before_unlock_is_found() {
    sed -E 's/^\s*st\.release\./bar.warp.sync -1; &/' "$1.ptx" >damaged.ptx
    ptxas -arch=sm_90 damaged.ptx -o damaged.cubin
    outputs 1 'under the lock' judge "$1" damaged.cubin
}

for lock in warp plain; do
    for compile in by_nvcc by_clang by_library; do
        check "$lock lock, ${compile/_/ }: its holder waits for no other lane" holder_waits_for_no_other $compile $lock
        check "$lock lock, ${compile/_/ }: a barrier before the unlock is found" barrier_before_unlock_is_found $lock
    done
done
