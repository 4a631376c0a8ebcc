#!/bin/bash
# Usage: builds.sh clang|generic|posix|musl|static|small
# The same source built in the other ways that this machine can run.
# shellcheck source=tests/support/lib.sh
. "$(dirname "$0")/../support/lib.sh"
export ATOMRT_TEST_PERCENT=25
tests=$top_srcdir/tests

build gcc "all check/libsupport.a"
compile "$tests/ports/mechanisms.c" "$libdir/libatomic.so.1" -o mechanisms
LD_LIBRARY_PATH=$libdir ./mechanisms >with-glibc

# passes TEST...: the runtime's own tests. The tools' are left to `make check` in the main build.
passes() {
    passes_tests check/{conformance,stress,faults,litmus,waiting,fork,footprint} "$@" \
        tests/abi/{archive,exports}.sh tests/instances/instances.sh
}

passes_all_tests() {
    make -C "$top_builddir" check VERBOSE=1
    find "$top_builddir"/{check,tests} -name '*.log' -exec sed -n '/^skip: /p' {} +
}

# linked_as FLAG...: chooses the same mechanisms as with shared glibc, and conforms.
linked_as() {
    local flags=("-Wl,--fatal-warnings,-u,atomrt_version" "$@")
    export LD_LIBRARY_PATH=$libdir
    compile "$tests/ports/mechanisms.c" "${flags[@]}" -o mechanisms
    diff with-glibc <(./mechanisms)
    compile "$tests/conformance/main.c" "$top_builddir/check/libsupport.a" "${flags[@]}" -lm -o conformance
    ./conformance
}

races_inline_code() {
    clang -O2 -DSECOND_COMPILER -mcx16 -I"$tests" -c "$tests/ports/inline.c" -o clang.o
    compile -mcx16 "$tests"/ports/{race,inline}.c clang.o "$top_builddir/check/libsupport.a" \
        "$libdir/libatomic.so.1" -o race
    LD_LIBRARY_PATH=$libdir ./race
}

# Debian's musl-gcc does not know -static-pie, so this spells it out.
musl_static_pie() {
    local musl=/usr/lib/x86_64-linux-musl
    linked_as -nostdlib -static -fPIE -Wl,-static,-pie,--no-dynamic-linker,-z,text \
        "$musl"/{rcrt1,crti}.o "$libdir/libatomic.a" -Wl,--start-group -lc -lgcc -Wl,--end-group \
        "$musl/crtn.o"
    readelf -h conformance | grep 'DYN'
    prints_no INTERP readelf -l conformance
}

# leaves_vectors_clean LEVEL
leaves_vectors_clean() {
    build "gcc$1" lib/atomrt/libatomic.so.1 "CFLAGS=$1"
    LD_LIBRARY_PATH=$libdir ./vectors
    LD_LIBRARY_PATH=$libdir ATOMRT_TABLE=portable ./vectors
}

imports_only() {
    readelf -W --dyn-syms "$libdir/libatomic.so.1" | awk '$7 == "UND" && $5 == "GLOBAL" { sub(/@.*/, "", $8); print $8 }' >imports
    grep -q dl_iterate_phdr imports
    printf '%s\n' "$@" __stack_chk_fail >allowed
    fails grep -vxFf allowed imports
}

is_small() {
    local size
    strip -o stripped.so "$libdir/libatomic.so.1"
    size=$(stat -c %s stripped.so)
    echo "# note: the stripped library is $size bytes"
    ((size <= 128 * 1024))
}

case ${1:?which build?} in
clang)
    need clang
    build clang all CC=clang
    check "built with Clang" passes check/{unit,ck_race,bus_conformance,windows,pcie,axi,axi_declared,noc,noc_shared}
    ;;
generic)
    build generic lib/atomrt/libatomic.so.1 --with-port=generic
    check "the generic port" passes check/{unit,ck_race}
    ;;
posix)
    build posix lib/atomrt/libatomic.so.1 --with-os=posix
    check "the POSIX layer" passes check/{stepping,ck_race} tests/{instances/patchelf,table/system_calls}.sh
    check "the POSIX layer calls only what the BSDs have too" imports_only __errno_location clock_gettime close \
        dl{open,close,_iterate_phdr} getpid mem{cmp,cpy,set} nanosleep pipe2 pthread_setcancelstate read \
        __register_atfork sched_yield str{cmp,cpy,len} write
    ;;
musl)
    need musl-gcc
    cc=(musl-gcc)
    build musl "all check TESTS=" CC=musl-gcc
    check "built with musl, all of make check" passes_all_tests
    check "musl, shared" linked_as "$libdir/libatomic.so.1"
    check "musl, -static" linked_as -static "$libdir/libatomic.a"
    check "musl, -static-pie" musl_static_pie
    # shellcheck source=tests/tools/musl.sh
    . "$tests/tools/musl.sh"
    ;;
static)
    need clang
    check "glibc, -static" linked_as -static "$libdir/libatomic.a"
    check "glibc, -static-pie" linked_as -static-pie "$libdir/libatomic.a"
    check "glibc, -flto" linked_as -flto "$libdir/libatomic.a"
    check "calls race against GCC's and Clang's inline code" races_inline_code
    ;;
small)
    compile "$tests/table/vectors.c" "$top_builddir/check/libsupport.a" "$libdir/libatomic.so.1" -o vectors
    check "-Os leaves no AVX state behind" leaves_vectors_clean -Os
    check "-O1 leaves no AVX state behind" leaves_vectors_clean -O1
    [[ $(uname -m) != x86_64 ]] || check "the stripped library is at most 128 KiB" is_small
    ;;
*) echo "unknown build $1" && exit 2 ;;
esac
