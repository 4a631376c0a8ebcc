#!/bin/bash
# atomrt/ptx.h: what assembles, what it does with each type of argument, and what it refuses.
# shellcheck source=tests/cuda/toolkit.sh
. "$(dirname "$0")/toolkit.sh"

build_nvrtc

every_form_assembles() {
    python3 "$here/header.py" "$1" | tee forms.c >forms.cu
    "${device_clang[@]}" -Wall -Wextra -Werror -O0 "-march=sm_$1" -c forms.c -o forms.cubin
    (($1 < 90)) || nvcc "-arch=sm_$1" "${includes[@]}" -Werror all-warnings -Xptxas -O0 -c forms.cu
    nvrtc "-arch=compute_$1" --device-int128 forms.cu -o forms.ptx
    ptxas -O0 "-arch=sm_$1" forms.ptx -o forms.cubin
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

check "every form for sm_75 assembles" every_form_assembles 75
check "every form for sm_90 assembles" every_form_assembles 90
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
check "nvcc refuses wrong widths and formats too" nvcc_refuses

arguments=$here/callers/arguments.c strict=(-Wall -Wextra -Werror)
check "C: floats go by their bits" converts_only_numbers "${device_clang[@]}" "${strict[@]}" -march=sm_90 -S "$arguments"
check "C++11: floats go by their bits" converts_only_numbers "${device_clang[@]}" "${strict[@]}" -march=sm_90 -S -x c++ -std=c++11 "$arguments"
check "Clang CUDA: floats go by their bits" converts_only_numbers "${clang[@]}" "${strict[@]}" --offload-arch=sm_90 --cuda-device-only -S -x cuda "$arguments"
check "nvcc: floats go by their bits" converts_only_numbers nvcc "${includes[@]}" -Werror all-warnings -arch=sm_90 -ptx -x cu "$arguments"
check "NVRTC: floats go by their bits" converts_only_numbers nvrtc -arch=compute_90 "$arguments"
