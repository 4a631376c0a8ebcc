#!/bin/bash
# atomrt/atomic_ref.cuh: programs from nvcc, Clang and NVRTC, in the interpreter and on any GPU.
# shellcheck source=tests/cuda/toolkit.sh
. "$(dirname "$0")/toolkit.sh"

build_interpreter
build_nvrtc
# It does not find libcu++ by itself, so these builds go without.
clang+=(-Wall -Wextra -Werror)

# Kernels have the same names from both compilers, so one host program serves for every PTX.
# also_passes PROGRAM COMPILER...
also_passes() {
    "${@:2}" "$here/programs/$1.cu" -o other.ptx
    interpreted other.ptx "./$1"
}
clang_ptx=("${clang[@]}" --cuda-device-only -S)

clang_program_passes() {
    "${clang_ptx[@]}" --offload-arch=sm_80 "$1" -o clang.ptx
    # Without device code to embed, the host's pass registers no kernel. Any file will do.
    "${clang[@]}" --offload-arch=sm_80 --cuda-host-only -Xclang -fcuda-include-gpubinary -Xclang clang.ptx -c "$1" -o clang.o
    link_program clang clang.o
    interpreted clang.ptx ./clang
}

example=$top_srcdir/examples/extremes.cu
example_builds() {
    make -C "$top_builddir" install-{pkginclude,ptx,detail}HEADERS includedir="$scratch/include"
    nvcc -Iinclude -keep -c "$example"
    link_program extremes extremes.o
}

reports_missing_gpu() {
    nvcc extremes.o -o real
    CUDA_VISIBLE_DEVICES=-1 outputs 1 'making the lock table: .*(driver|device)' ./real
}

check "the example builds from the installed headers" example_builds
check "the example runs in the interpreter" outputs 0 '^256 samples .* as on the CPU' interpreted extremes.ptx ./extremes
check "it fails when the lock is broken" outputs 1 WRONG \
    interpreted extremes.ptx damaged 's/atom.acquire.gpu.exch.b32 (%r[0-9]+).*/mov.b32 \1, 0;/' ./extremes
check "on NVIDIA's runtime it reports a missing GPU" reports_missing_gpu
check "the example runs from Clang" clang_program_passes "$example"
on_gpu "the example" "$example"

check "members: nvcc builds it" nvcc_program members compute_90
check "padding: nvcc builds it, with the host's code optimised" nvcc_program padding compute_90 -O2
check "races: nvcc builds it" nvcc_program races sm_90
check "uses: nvcc builds it" nvcc_program uses sm_90
for program in members padding races uses; do
    check "$program: nvcc, sm_90" interpreted $program.ptx ./$program
    on_gpu $program "$here/programs/$program.cu"
done
check "members: Clang, sm_80" also_passes members "${clang_ptx[@]}" --offload-arch=sm_80
check "races: Clang, sm_90" also_passes races "${clang_ptx[@]}" --offload-arch=sm_90
check "races: nvcc, sm_75" also_passes races "${nvcc[@]}" -arch=sm_75 -ptx
# How padding is found depends on how each compiler copies a struct.
check "padding: nvcc -G, C++20" also_passes padding "${nvcc[@]}" -G -std=c++20 -ptx
check "padding: Clang -O0" also_passes padding "${clang_ptx[@]}" --offload-arch=sm_80 -O0 -isystem "$cuda/include/cccl"
check "padding: Clang, on the host too" clang_program_passes "$here/programs/padding.cu"
check "uses: Clang, sm_80" also_passes uses "${clang_ptx[@]}" --offload-arch=sm_80 -isystem "$cuda/include/cccl"

passes_from_nvrtc() {
    nvrtc "$@" "$here/programs/uses_kernels.cuh" -o nvrtc.ptx
    ptxas -O0 -arch=sm_90 nvrtc.ptx -o nvrtc.cubin
    interpreted nvrtc.ptx ./uses
}
check "uses: NVRTC, sm_75" passes_from_nvrtc -arch=compute_75
check "uses: NVRTC, sm_90" passes_from_nvrtc -arch=compute_90
check "uses: NVRTC, with every function the device's" passes_from_nvrtc -arch=compute_90 -default-device
check "uses: NVRTC, C++20 with __int128" passes_from_nvrtc -arch=compute_90 -std=c++20 --device-int128

# adds_in_one_instruction KERNEL TYPE
adds_in_one_instruction() {
    sed -n "/\.entry $1(/,/^}/p" uses.ptx >kernel.ptx
    grep "atom.acq_rel.sys.add.noftz.$2 " kernel.ptx
    fails grep '\.cas\.' kernel.ptx
}
check "__half is added without a loop" adds_in_one_instruction add_halves f16
check "so is __nv_bfloat16, from sm_90" adds_in_one_instruction add_brains bf16

# raced SED_SCRIPT CASE
raced() {
    outputs 1 'failed: ' interpreted races.ptx damaged "$1" ./races "$2"
}
for case in no_update_is_lost_in_{global,shared}_memory fetch_update_calls_once_under_a_lock \
    nothing_touches_an_object_once_its_value_shows; do
    check "$case fails when the lock is broken" raced 's/atom.acquire.sys.exch.b32 (%r[0-9]+).*/mov.b32 \1, 0;/' "$case"
done
for damage in 's/%clusterid/%ctaid/' 's/shared::cluster/shared/' 's/getctarank.u64 (%r[0-9]+).*/mov.b32 \1, 0;/' \
    's/mapa.u64 (%rd[0-9]+, %rd[0-9]+), 0;/mov.b64 \1;/'; do
    check "the cluster's case fails after $damage" raced "$damage" a_cluster_shares_each_of_its_blocks_locks
done
check "it fails when the turns are not kept apart" raced 's/bar.warp.sync .*//' a_warp_makes_a_sixteenth_of_the_lock_operations
check "it fails when all active lanes are one group" raced 's/match.any.sync.b64 (%r[0-9]+), \S+ (%r[0-9]+)/mov.b32 \1, \2/' the_function_may_diverge
plain_lock_passes() {
    "${nvcc[@]}" -arch=sm_90 -DATOMRT_CUDA_PLAIN_LOCK -ptx "$here/programs/races.cu" -o plain.ptx
    passes_with_plain_lock plain.ptx ./races
}
check "races: the plain lock" plain_lock_passes
check "no object is read through the read-only cache" fails grep 'ld.global.nc' races.ptx

orders_hold() {
    python3 "$here/ref_orders.py" kernels "$1" >orders.cu
    "${nvcc[@]}" "-arch=sm_$1" -ptx orders.cu
    python3 "$here/ref_orders.py" compare "$1" reference.ptx orders.ptx
}
make_reference
check "sm_80: the lock's orders and scopes" orders_hold 80
check "sm_90: orders and scopes are NVIDIA's" orders_hold 90

benchmark_builds() {
    "${nvcc[@]}" -arch=sm_90 -keep -c "$top_srcdir"/bench/cuda/{locks,plain}.cu
    link_program locks locks.o plain.o
    grep -q match.any locks.ptx
    fails grep match.any plain.ptx
}

benchmark_reports_each_case() {
    interpreted locks.ptx:plain.ptx ./locks 1 32 1 >report
    [[ $(grep -cE '^(exchange|load) .*( [0-9.e-]+ +[0-9.]+x.*){3}$' report) == 8 ]]
}

check "the benchmark builds, with both locks" benchmark_builds
check "it reports each case, in the interpreter" benchmark_reports_each_case
check "it notices a broken lock" outputs 1 'plain lock: WRONG' interpreted locks.ptx:plain.ptx \
    damaged 's/atom.acquire.gpu.exch.b32 (%r[0-9]+).*/mov.b32 \1, 0;/' ./locks 1 32 1
for arguments in 1 '1 33 1' '0 32 1' '1 32 x' '1 2048 1'; do
    # shellcheck disable=SC2086
    check "it refuses the arguments $arguments" outputs 2 '^locks: .*THREADS' ./locks $arguments
done

owner_passes() {
    link_program owner -std=c++17 -Wall -Wextra -Werror "${includes[@]}" -isystem "$cuda/include" "$here/programs/owner.cpp"
    ./owner
}
check "the table's owner" owner_passes

refuses_misuse() {
    echo '#include <atomrt/atomic_ref.cuh>
        struct large { long a[3]; };
        struct owning { __device__ ~owning(); };
        __global__ void k(large *l, owning *o, const int *c) {
            atomrt::atomic_ref<large> no_table(*l);
            atomrt::atomic_ref<owning> not_trivial(*o, {});
            atomrt::atomic_ref<const int>(*c).store(1, cuda::memory_order_relaxed); }' >bad.cu
    fails "${clang_ptx[@]}" -isystem "$cuda/include/cccl" --offload-arch=sm_80 bad.cu 2>errors
    for reason in 'needs a lock_table' 'needs a trivially copyable' 'cannot change a const'; do
        grep "static assertion failed.*$reason" errors
    done
}
check "misuse is a compile error that says why" refuses_misuse
