#!/bin/bash
# The device library, as far as it can be tested without a GPU, and on one if there is one.
# shellcheck source=tests/support/lib.sh
. "$(dirname "$0")/../support/lib.sh"
build gcc all
[[ -d $libdir/nvptx ]] || skip "configure found no CUDA toolkit and suitable Clang"

setting() {
    sed -n "s/^$1 = //p" "$top_builddir/Makefile"
}
cuda=$(setting CUDA_PATH) here=$top_srcdir/tests/cuda
clang=("$(setting CUDA_CLANG)" "--cuda-path=$cuda" -O2 -Wno-unknown-cuda-version -Wno-atomic-alignment)
device_clang=("${clang[@]}" --target=nvptx64-nvidia-cuda -I"$top_srcdir/include")
PATH=$cuda/bin:$PATH

interpreter=(-Wall -Wextra -Werror "$here"/interpreter/*.c "$top_srcdir/tests/conformance/calls.c")
compile "$here/device.c" "${interpreter[@]}" "$top_srcdir"/tests/{conformance/conformance,support/{cases,posix}}.c -o device
compile "$here/trace.c" "${interpreter[@]}" -o trace
python3 "$here/orders.py" reference >reference.cu
nvcc -std=c++17 -DNDEBUG -arch=sm_90 -ptx reference.cu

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
    fails grep -E ' [^U] (__atomic_|__sync_|atomic_)' <(nm "$@")
}

for folder in "$libdir"/nvptx/sm_*; do
    arch=${folder##*/}
    export ATOMRT_TEST_PTX=$folder/libatomic.ptx ATOMRT_TEST_PERCENT=5
    unset ATOMRT_TEST_HAS_B128
    ((${arch#sm_} < 90)) || export ATOMRT_TEST_HAS_B128=1
    [[ $arch != sm_90 ]] || ATOMRT_TEST_PERCENT=100
    check "$arch: the PTX in the interpreter" ./device
    check "$arch: orders are at least NVIDIA's" orders_hold
    "${device_clang[@]}" "-march=$arch" -c "$here/callers/record.c" -o "record-$arch.cubin"
    check "$arch: a C kernel links with the cubin" only_links_with "$folder/libatomic.cubin" \
        nvlink "-arch=$arch" "record-$arch.cubin" -o linked.cubin
    check "$arch: the archive defines no host symbol" defines_no_host_symbol "$folder/libatomic.a"
done

folder=$libdir/nvptx/sm_80
[[ -d $folder ]] || skip "the remaining checks are for sm_80"
unset ATOMRT_TEST_HAS_B128

# damaged SED_SCRIPT COMMAND...
damaged() {
    sed -E "$1" "$folder/libatomic.ptx" >damaged.ptx
    ATOMRT_TEST_PTX=damaged.ptx "${@:2}"
}
for case in interleaved_generic_calls_lose_no_update nothing_touches_an_object_once_its_value_shows; do
    check "$case fails when the lock is broken" outputs 1 'failed: is_whole' \
        damaged '/\.func.*atomrt_nvptx_lock\($/,/^\}/s/atom.acquire.sys.exch.b32 (%r[0-9]+).*/mov.b32 \1, 0;/' \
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
    defines_no_host_symbol openmp
}

check "Clang CUDA links only with the library" clang_cuda_links
check "nvcc links only with the library" nvcc_links
check "an OpenMP offload program links only with the library" openmp_links

every_form_assembles() {
    python3 "$here/header.py" "$1" | tee forms.c >forms.cu
    "${device_clang[@]}" -Wall -Wextra -Werror -O0 "-march=sm_$1" -c forms.c -o forms.cubin
    (($1 < 90)) || nvcc "-arch=sm_$1" -I"$top_srcdir/include" -Werror all-warnings -Xptxas -O0 -c forms.cu
}

# refuses REASON STATEMENT
refuses() {
    echo "void f(void *p) { $2; }" >bad.c
    outputs 1 "$1" "${device_clang[@]}" -march=sm_80 -include atomrt/ptx.h -fsyntax-only bad.c
}

check "ptx.h: every form for sm_75 assembles" every_form_assembles 75
check "ptx.h: every form for sm_90 assembles" every_form_assembles 90
check "ptx.h: no cluster before sm_90" refuses 'cluster scope needs sm_90' 'ATOMRT_PTX_FENCE(acq_rel, cluster)'
check "ptx.h: no b128 before sm_90" refuses 'updating .b128 needs sm_90' 'ATOMRT_PTX_CAS(b128, relaxed, gpu, p, 0, 1)'
check "ptx.h: no float minimum" refuses 'no atomic .min.f32' 'ATOMRT_PTX_ATOM(min, f32, relaxed, gpu, p, 1)'
check "ptx.h: no acquiring red" refuses 'red cannot acquire' 'ATOMRT_PTX_RED(add, u32, acquire, gpu, p, 1)'
check "ptx.h: no releasing load" refuses 'load cannot release' 'ATOMRT_PTX_LOAD(b32, release, gpu, p)'

# It prints its own verdict, or that it was skipped.
[[ ! -x ledger ]] || ./ledger || (($? == 77))
