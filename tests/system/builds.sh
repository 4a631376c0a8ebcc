#!/bin/bash
# Usage: builds.sh clang|generic|musl|static
# The same source built in the other ways that this machine can run.
# shellcheck source=tests/support/lib.sh
. "$(dirname "$0")/../support/lib.sh"
export ATOMRT_TEST_PERCENT=25
tests=$top_srcdir/tests

build gcc "all check/libsupport.a"
compile "$tests/ports/mechanisms.c" "$libdir/libatomic.so.1" -o mechanisms
LD_LIBRARY_PATH=$libdir ./mechanisms >with-glibc

make_check() {
    make -C "$top_builddir" check VERBOSE=1 "$@"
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
    clang -O2 -mcx16 -I"$tests" -c "$tests/ports/inline.c" -o clang.o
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
    fails grep INTERP <(readelf -l conformance)
}

case ${1:?which build?} in
clang)
    need clang
    build clang all CC=clang
    check "make check with Clang" make_check
    ;;
generic)
    build generic all --with-port=generic
    check "make check with the generic port" make_check
    ;;
musl)
    need musl-gcc
    cc=(musl-gcc)
    build musl all CC=musl-gcc
    # Not check/stepping: musl's memcpy is a string instruction, which traps once for each byte.
    check "make check with musl" make_check TESTS="$(echo check/{conformance,stress,faults,litmus} \
        check/{waiting,fork,footprint} tests/abi/exports.sh tests/copies/copies.sh)"
    check "musl, shared" linked_as "$libdir/libatomic.so.1"
    check "musl, -static" linked_as -static "$libdir/libatomic.a"
    check "musl, -static-pie" musl_static_pie
    ;;
static)
    need clang
    check "glibc, -static" linked_as -static "$libdir/libatomic.a"
    check "glibc, -static-pie" linked_as -static-pie "$libdir/libatomic.a"
    check "glibc, -flto" linked_as -flto "$libdir/libatomic.a"
    check "calls race against GCC's and Clang's inline code" races_inline_code
    ;;
*) echo "unknown build $1" && exit 2 ;;
esac
