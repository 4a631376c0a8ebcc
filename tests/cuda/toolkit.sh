# shellcheck shell=bash
# Shared by the CUDA tests: the compilers that configure found, and the interpreter.
# shellcheck source=tests/support/lib.sh
. "$(dirname "$0")/../support/lib.sh"
build gcc all
[[ -d $libdir/nvptx ]] || skip "configure found no CUDA toolkit and suitable Clang"

setting() {
    sed -n "s/^$1 = //p" "$top_builddir/Makefile"
}
cuda=$(setting CUDA_PATH) here=$top_srcdir/tests/cuda
includes=(-I"$top_srcdir/include" -I"$top_srcdir/tests")
clang=("$(setting CUDA_CLANG)" "--cuda-path=$cuda" -O2 -Wno-unknown-cuda-version -Wno-atomic-alignment "${includes[@]}")
# shellcheck disable=SC2034
device_clang=("${clang[@]}" --target=nvptx64-nvidia-cuda)
nvcc=(nvcc "${includes[@]}" -Werror all-warnings -Xcompiler=-Wall -Xcompiler=-Wextra -Xcompiler=-Werror)
PATH=$cuda/bin:$PATH
export PYTHONDONTWRITEBYTECODE=1

build_interpreter() {
    mkdir interpreter harness
    (cd interpreter && compile -Wall -Wextra -Werror -isystem "$cuda/include" -c "$here"/interpreter/*.c)
    (cd harness && compile -c "$top_srcdir"/tests/support/{cases,posix}.c)
    export LD_LIBRARY_PATH=$libdir
}

# It makes ./nvrtc, and `nvrtc` then compiles with only the include paths.
build_nvrtc() {
    compile -Wall -Wextra -Werror -isystem "$cuda/include" "$here/nvrtc.c" -L"$cuda/lib64" -Wl,-rpath,"$cuda/lib64" -lnvrtc -o nvrtc
}

nvrtc() {
    ./nvrtc "${includes[@]}" -I"$scratch" -I"$cuda/include" -I"$cuda/include/cccl" "$@"
}

# link_program NAME INPUT...: with the interpreter in place of NVIDIA's runtime.
link_program() {
    c++ "${@:2}" interpreter/*.o harness/*.o "$libdir/libatomic.so.1" -o "$1"
}

# nvcc_program NAME ARCH [FLAG...]: compute_90 spares ptxas's time. -arch=100a would make two PTX files.
nvcc_program() {
    "${nvcc[@]}" "-gencode=arch=${2/sm/compute},code=$2" "${@:3}" -keep -c "$here/programs/$1.cu"
    link_program "$1" "$1.o"
}

# interpreted PTX[:PTX...] COMMAND...
interpreted() {
    ATOMRT_TEST_PTX=$1 "${@:2}"
}

# damaged SED_SCRIPT COMMAND...: with the last of the files in ATOMRT_TEST_PTX edited.
damaged() {
    local last=${ATOMRT_TEST_PTX##*:}
    sed -E "$1" "$last" >damaged.ptx
    interpreted "${ATOMRT_TEST_PTX%"$last"}damaged.ptx" "${@:2}"
}

# build_plain_library ARCH: into plain/, by the commands that make would run.
build_plain_library() {
    local folder=lib/atomrt/nvptx/$1
    make -C "$top_builddir" -sn -W "$(setting srcdir)/arch/nvptx/lock.c" V=1 CUDA_LOCK=plain "$folder/libatomic.ptx" >commands
    sed "s|$folder|$scratch/plain|g" commands | (cd "$top_builddir" && bash -e)
}

# passes_with_plain_lock PTX[:PTX...] PROGRAM: one of those with races.cuh.
passes_with_plain_lock() {
    interpreted "$1" "$2" no_update_is_lost_in_{global,shared}_memory any_lanes_may_want_any_locks
    outputs 1 'failed: 16 \*' interpreted "$1" "$2" a_warp_makes_a_sixteenth_of_the_lock_operations
}

passes_on() {
    nvcc "${includes[@]}" "-arch=sm_$1" "${@:2}" harness/*.o -L"$libdir" -latomic -o native
    ./native
}

# on_gpu NAME NVCC_ARGUMENT...
on_gpu() {
    local gpus
    if gpus=$(__nvcc_device_query 2>/dev/null); then
        check "$1: on this machine's GPU" passes_on "${gpus%%,*}" "${@:2}"
    else
        echo "skip: $1: there is no GPU"
    fi
}

make_reference() {
    python3 "$here/orders.py" reference >reference.cu
    nvcc -std=c++17 -DNDEBUG -arch=sm_90 -ptx reference.cu
}
