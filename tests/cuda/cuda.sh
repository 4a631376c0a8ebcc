#!/bin/bash
# The device library, as far as it can be tested without a GPU, and on one if there is one.
# shellcheck source=tests/cuda/toolkit.sh
. "$(dirname "$0")/toolkit.sh"

build_interpreter
compile -Wall -Wextra -Werror -c "$here/entries.c" "$top_srcdir/tests/conformance/calls.c"
compile -Wall -Wextra -Werror "$here/device.c" "$top_srcdir/tests/conformance/conformance.c" entries.o calls.o interpreter/*.o harness/*.o -o device
compile -Wall -Wextra -Werror "$here/trace.c" entries.o calls.o interpreter/*.o -o trace
make_reference
archive=$libdir/nvptx/libatomic.a

orders_hold() {
    ./trace >executed
    python3 "$here/orders.py" compare reference.ptx <executed
}

# only_links_with LIBRARY COMMAND...
only_links_with() {
    local library=$1
    shift
    fails "$@" 2>errors
    grep -Ei '(undefined|unresolved).*__atomic_' errors
    "$@" "$library"
}

defines_no_host_symbol() {
    prints_no ' [^U] (__atomic_|__sync_|atomic_)' nm "$@"
}

# linked_code ARCH LIBRARY...: the machine code that a kernel gets for its compare-and-swap.
linked_code() {
    nvlink "-arch=$1" "record-$1.cubin" "${@:2}" -o linked.cubin
    readelf -x .text.__atomic_compare_exchange linked.cubin 2>/dev/null | grep 0x0
}

archive_has_code_for() {
    linked_code "$1" "$libdir/nvptx/$1/libatomic.cubin" >expected
    linked_code "$1" "$archive" >found
    cmp expected found
}

for arch in $(setting CUDA_ARCHS); do
    folder=$libdir/nvptx/$arch
    export ATOMRT_TEST_PTX=$folder/libatomic.ptx ATOMRT_TEST_PERCENT=5
    unset ATOMRT_TEST_HAS_B128
    ((${arch#sm_} < 90)) || export ATOMRT_TEST_HAS_B128=1
    [[ $arch != sm_90 ]] || ATOMRT_TEST_PERCENT=100
    grep -Ev '^\.(target|version) ' "$ATOMRT_TEST_PTX" >code
    if cmp -s code last_code; then
        echo "# $arch has the same PTX as the one before"
    else
        check "$arch: the PTX in the interpreter" ./device
        check "$arch: orders are at least NVIDIA's" orders_hold
    fi
    mv code last_code
    "${device_clang[@]}" "-march=$arch" -c "$here/callers/record.c" -o "record-$arch.cubin"
    check "$arch: a C kernel links with the cubin" only_links_with "$folder/libatomic.cubin" \
        nvlink "-arch=$arch" "record-$arch.cubin" -o linked.cubin
    check "$arch: the archive gives it the same code" archive_has_code_for "$arch"
done
check "the archive defines no host symbol" defines_no_host_symbol "$archive"

folder=$libdir/nvptx/sm_80
[[ -f $folder/libatomic.a && -f $libdir/nvptx/sm_90/libatomic.a ]] || skip "the remaining checks are for sm_80 and sm_90"
unset ATOMRT_TEST_HAS_B128

export ATOMRT_TEST_PTX=$folder/libatomic.ptx
for case in interleaved_generic_calls_lose_no_update nothing_touches_an_object_once_its_value_shows; do
    check "$case fails when the lock is broken" outputs 1 'failed: is_whole' \
        damaged '/\.func.*atomrt_section_.*\($/,/^\}/s/atom.acquire.gpu.exch.b32 (%r[0-9]+).*/mov.b32 \1, 0;/' \
        ./device $case
done
check "it fails when an addition is not atomic" outputs 1 'failed: can_be_explained' \
    damaged 's/atom\S*add.u32 (\S+) (\S+), (\S+);/ld.b32 \1 \2; add.s32 %sum, \1 \3; st.b32 \2, %sum;/' \
    ./device interleaved_calls_are_linearizable
check "it rejects an unknown instruction" outputs 1 'unknown instruction' damaged 's/nanosleep/yield/' ./device
check "it rejects a misaligned access" outputs 1 'misaligned' damaged 's/ld\.b8/ld.b16/' ./device every_call_matches_the_model
check "it rejects an atomic on the stack" outputs 1 'on the stack' damaged 's/isspacep.local/isspacep.const/' ./device objects_may_be_on_the_stack
check "a weaker order is noticed" outputs 1 'too weak' damaged 's/atom.acq_rel/atom.acquire/' orders_hold

clang_cuda_links() {
    "${clang[@]}" --offload-arch=sm_80 -fgpu-rdc --no-offload-new-driver -c "$here/callers/ledger.cu" -o ledger.o
    only_links_with "$folder/libatomic.a" nvcc -arch=sm_80 ledger.o -o ledger
    defines_no_host_symbol ledger
}

nvcc_links() {
    "${device_clang[@]}" -march=sm_80 -S "$here/callers/record.c" -o record.ptx
    nvcc -arch=sm_80 -dc "$here/callers/ledger.cu" record.ptx
    only_links_with "$folder/libatomic.a" nvcc -arch=sm_80 ledger.o record.o -o ledger-nvcc
}

openmp_links() {
    local command=("${clang[@]}" -fopenmp -fopenmp-extensions --no-offloadlib --offload-arch=sm_80
        "$here/callers/openmp.c" "$libdir/libatomic.so.1" -o openmp)
    fails "${command[@]}" 2>errors
    grep -Ei '(undefined|unresolved).*__atomic_' errors
    "${command[@]}" -Xoffload-linker "$folder/libatomic.bc"
    "${command[@]}" -Xoffload-linker "$folder/libatomic.cubin"
    "${command[@]}" --offload-arch=sm_90 -Xoffload-linker "$archive"
    defines_no_host_symbol openmp
}

several_gpus_link() {
    local gpus=(-gencode={arch=compute_80\,code=sm_86,arch=compute_89\,code=sm_89,arch=compute_90\,code=sm_90a})
    nvcc "${gpus[@]}" -dc "$here/callers/ledger.cu" -o several.o
    nvcc -arch=sm_80 -dc record.ptx -o record-any.o
    only_links_with "$archive" nvcc "${gpus[@]}" several.o record-any.o -o several
}

# The link lines that name a GPU's folder must not clash, nor give another GPU that one's code.
folders_serve_every_gpu() {
    linked_code sm_90 "$archive" >expected
    linked_code sm_90 "$folder/libatomic.a" >found
    cmp expected found
    nvcc -arch=sm_80 ledger.o record.o "$folder/libatomic.a" "$libdir/nvptx/sm_90/libatomic.a" -o both
}

installs_and_uninstalls() {
    make -C "$top_builddir" install-nvptx libdir="$scratch/lib"
    cmp "$archive" lib/atomrt/nvptx/libatomic.a
    cmp "$archive" lib/atomrt/nvptx/sm_80/libatomic.a
    make -C "$top_builddir" uninstall-nvptx libdir="$scratch/lib"
    [[ ! -e lib/atomrt/nvptx ]]
}

check "it installs and uninstalls" installs_and_uninstalls
check "Clang CUDA links only with the library" clang_cuda_links
check "nvcc links only with the library" nvcc_links
check "a program for several GPUs links" several_gpus_link
check "each folder's archive serves every GPU" folders_serve_every_gpu
check "an OpenMP offload program links only with the library" openmp_links

build_races() {
    "${device_clang[@]}" -ffreestanding -march=sm_75 -S "$here/programs/library_calls.c" -o library_calls.ptx
    nvcc "${includes[@]}" -arch=sm_90 -keep -dc "$here/programs/library.cu" library_calls.ptx
    nvcc -arch=sm_90 -dlink library.o library_calls.o "$archive" -o linked.o
    link_program library library.o library_calls.o linked.o "$archive"
    nvcc "${includes[@]}" -arch=sm_80 -rdc=true -ptx "$here/programs/library.cu" -o library-80.ptx
}

check "kernels that race through the library build" build_races
newer=library.ptx:library_calls.ptx:$libdir/nvptx/sm_90/libatomic.ptx
check "sm_80: they pass in the interpreter" interpreted "library-80.ptx:library_calls.ptx:$folder/libatomic.ptx" ./library
check "sm_90: they pass in the interpreter" interpreted "$newer" ./library

# raced SED_SCRIPT CASE
raced() {
    outputs 1 'failed: ' interpreted "$newer" damaged "$1" ./library "$2"
}
check "it fails when all blocks have one lock" raced 's/%clusterid\../0/' each_block_has_its_own_lock
check "it fails when a cluster's blocks differ on a lock" raced 's/%clusterid/%ctaid/' a_cluster_shares_each_of_its_blocks_locks
check "it fails when the stack takes a lock" raced '/\.func.*atomrt_nvptx_lock_of\($/,/^\}/s/isspacep.local/isspacep.const/' the_stack_takes_no_lock
check "it fails when the turns are not kept apart" raced 's/bar.warp.sync .*//' a_warp_makes_a_sixteenth_of_the_lock_operations

plain_lock_passes() {
    build_plain_library sm_90
    passes_with_plain_lock library.ptx:library_calls.ptx:plain/libatomic.ptx ./library
}
check "with CUDA_LOCK=plain they pass too" plain_lock_passes

on_gpu library -rdc=true "$here/programs/library.cu" library_calls.ptx "$archive"
# It prints its own verdict, or that it was skipped.
[[ ! -x ledger ]] || ./ledger || (($? == 77))
