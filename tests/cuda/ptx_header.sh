#!/bin/bash
# atomrt/ptx.h: what assembles, what runs, what it does with each argument, and what it refuses.
# shellcheck source=tests/cuda/toolkit.sh
. "$(dirname "$0")/toolkit.sh"

build_nvrtc
build_interpreter

every_form_assembles() {
    python3 "$here/header.py" present "$1" | tee forms.c >forms.cu
    # Clang 22 has no names for families.
    [[ $1 == *f ]] || "${device_clang[@]}" -Wall -Wextra -Werror -O0 "-march=sm_$1" -c forms.c -o forms.cubin
    "${nvcc[@]}" "-arch=sm_$1" -Xptxas -O0 -cubin forms.cu
    nvrtc "-arch=compute_$1" --device-int128 forms.cu -o forms.ptx
    ptxas -O0 "-arch=sm_$1" forms.ptx -o forms.cubin
}

other_forms_name_their_gpu() {
    python3 "$here/header.py" absent "$1" >absent.c
    fails "${device_clang[@]}" "-march=sm_$1" -fsyntax-only -ferror-limit=0 -fno-caret-diagnostics absent.c 2>errors
    python3 "$here/header.py" judge "$1" <errors
}

each_family_stands_alone() {
    for family in "$top_srcdir"/include/atomrt/ptx/*.h; do
        "${device_clang[@]}" -Wall -Wextra -Werror -march=sm_75 -include "$family" -fsyntax-only -x c /dev/null
    done
}

# refuses REASON STATEMENT: in C and in C++.
refuses() {
    echo "void f(void *p, unsigned *word, float *real, unsigned char *byte) { $2; }" >bad.c
    for language in c c++; do
        outputs 1 "$1" "${device_clang[@]}" -march=sm_80 -include atomrt/ptx.h -fsyntax-only -x $language bad.c
    done
}

nvcc_refuses() {
    printf '#include <%s>\n' atomrt/ptx.h cuda_bf16.h cuda_fp16.h >bad.cu
    echo '__global__ void f(unsigned *word, __half *half) {
        ATOMRT_PTX_ATOM(add, u64, relaxed, gpu, word, 1);
        ATOMRT_PTX_ATOM(add, f16x2, relaxed, gpu, word, *half);
        ATOMRT_PTX_ATOM(add, f16, relaxed, gpu, half, __nv_bfloat16()); }' >>bad.cu
    fails nvcc "${includes[@]}" -ptx bad.cu 2>errors
    for reason in 'object has the wrong width' 'value has the wrong width' 'wrong floating-point format'; do
        grep "static assertion failed.*$reason" errors
    done
}

# converts_only_numbers COMPILER...: the file names its functions for whether they may have a cvt.
converts_only_numbers() {
    "$@" -o arguments.ptx
    awk '/\.(func|entry) .*(by_bits|by_value)/ { kind = /by_bits/ ? "bits" : "value"; name = $0; converts = 0; seen[kind]++ }
        /cvt\.[a-z0-9.]*f(16|32|64)/ { converts = 1 }
        /^}/ && kind { if (converts != (kind == "value")) { print "wrong:", name; wrong = 1 }; kind = "" }
        END { exit wrong || seen["bits"] < 2 || seen["value"] < 3 }' arguments.ptx
}

for gpu in 75 80 89 90 100 100a 103f 120a; do
    check "every form for sm_$gpu assembles" every_form_assembles $gpu
    [[ $gpu == 10?[af] ]] || check "on sm_$gpu every other form names the GPU that it needs" other_forms_name_their_gpu $gpu
done
check "each family's header stands alone" each_family_stands_alone
check "no cluster before sm_90" refuses 'cluster scope needs sm_90' 'ATOMRT_PTX_FENCE(acq_rel, cluster)'
check "no b128 before sm_90" refuses 'updating .b128 needs sm_90' 'ATOMRT_PTX_CAS(b128, relaxed, gpu, p, 0, 1)'
check "no float minimum" refuses 'no atomic .min.f32' 'ATOMRT_PTX_ATOM(min, f32, relaxed, gpu, p, 1)'
check "no acquiring red" refuses 'red cannot acquire' 'ATOMRT_PTX_RED(add, u32, acquire, gpu, p, 1)'
check "no releasing load" refuses 'load cannot release' 'ATOMRT_PTX_LOAD(b32, release, gpu, p)'
check "no wide operation on a narrow object" refuses 'object has the wrong width' 'ATOMRT_PTX_ATOM(add, u64, relaxed, gpu, word, 1)'
check "no narrow load of a wide object" refuses 'object has the wrong width' 'ATOMRT_PTX_LOAD(b16, relaxed, gpu, word)'
check "no word in a byte" refuses 'object has the wrong width' 'ATOMRT_PTX_STORE(u32, relaxed, gpu, byte, 1)'
check "no double in 32 bits" refuses 'value has the wrong width' 'ATOMRT_PTX_CAS(b32, relaxed, gpu, real, 1.5, 1.5f)'
check "no float as a half" refuses 'value has the wrong width' 'ATOMRT_PTX_RED(add, f16, relaxed, gpu, p, 1.5f)'
check "no float as two halves" refuses 'wrong floating-point format' 'ATOMRT_PTX_RED(add, f16x2, relaxed, gpu, p, 1.5f)'
check "no integer maximum of floats" refuses 'would round' 'ATOMRT_PTX_ATOM(max, s32, relaxed, gpu, real, 1.5f)'
check "no shuffle of 64 bits" refuses 'wider than the type' 'ATOMRT_PTX_SHFL(idx, 1LL, 0, 31, ~0U)'
check "no match of half an address" refuses 'wider than the type' 'ATOMRT_PTX_MATCH(any, b32, p, ~0U)'
check "no match of 16 bits" refuses 'match takes' 'ATOMRT_PTX_MATCH(any, b16, *byte, ~0U)'
check "no sum of 64 bits in a warp" refuses 'no redux.add.u64' 'ATOMRT_PTX_REDUX(add, u64, 1, ~0U)'
check "no magnitude of an integer" refuses 'no redux.min.abs.s32' 'ATOMRT_PTX_REDUX(min.abs, s32, 1, ~0U)'
check "no register past the last" refuses 'there are 32' 'ATOMRT_PTX_ENVREG(32)'
check "no mbarrier in a word" refuses 'object has the wrong width' 'ATOMRT_PTX_MBARRIER_INIT(word, 1)'
check "nvcc refuses wrong widths and formats too" nvcc_refuses

arguments=$here/callers/arguments.c strict=(-Wall -Wextra -Werror)
check "C: floats go by their bits" converts_only_numbers "${device_clang[@]}" "${strict[@]}" -march=sm_90 -S "$arguments"
check "C++11: floats go by their bits" converts_only_numbers "${device_clang[@]}" "${strict[@]}" -march=sm_90 -S -x c++ -std=c++11 "$arguments"
check "Clang CUDA: floats go by their bits" converts_only_numbers "${clang[@]}" "${strict[@]}" --offload-arch=sm_90 --cuda-device-only -S -x cuda "$arguments"
check "nvcc: floats go by their bits" converts_only_numbers nvcc "${includes[@]}" -Werror all-warnings -arch=sm_90 -ptx -x cu "$arguments"
check "NVRTC: floats go by their bits" converts_only_numbers nvrtc -arch=compute_90 "$arguments"

# kernels_pass COMPILER...: its kernels replace nvcc's.
kernels_pass() {
    "$@" "$here/programs/synchronisation_kernels.c" -o other.ptx
    interpreted synchronisation.ptx:other.ptx ./synchronisation
}

# notices PATTERN SED_SCRIPT CASE
notices() {
    outputs 1 "$1" interpreted synchronisation.ptx damaged "$2" ./synchronisation "$3"
}

check_or_stop "the collectives and mbarrier build" nvcc_program synchronisation compute_100a
check "nvcc: they pass in the interpreter" interpreted synchronisation.ptx ./synchronisation
check "C: they pass in the interpreter" kernels_pass "${device_clang[@]}" "${strict[@]}" -march=sm_100a -S
check "Clang CUDA: they pass in the interpreter" kernels_pass "${clang[@]}" "${strict[@]}" --offload-arch=sm_100a --cuda-device-only -S -x cuda
check "NVRTC: they pass in the interpreter" kernels_pass nvrtc -arch=compute_100a
check "a missing bar.warp.sync is noticed" notices 'failed: ' 's/bar.warp.sync .*//' a_warp_waits_for_its_live_lanes
check "bytes that are not expected are noticed" notices 'failed: ' 's/mbarrier.expect_tx.*//' a_phase_waits_for_its_bytes
check "a barrier that is not invalidated is noticed" notices 'in use' 's/mbarrier.inval.*//' a_phase_ends_when_all_have_arrived
check "lanes that wait with different masks are noticed" notices deadlock \
    's/(vote.sync.any.pred p, p,) [^;]*/\1 %lanemask_le/' votes_and_matches_count_their_mask_alone
on_gpu synchronisation "$here/programs/synchronisation.cu"
