#!/bin/bash
# Usage: flags.sh lto|unoptimised|sanitized|old-headers|default-libatomic
# Builds with the flags and toolchains that packagers have.
# shellcheck source=tests/support/lib.sh
. "$(dirname "$0")/../support/lib.sh"
export ATOMRT_TEST_PERCENT=5
library_alone=(--disable-tools --disable-bus)

passes() {
    passes_tests check/{conformance,stress} "$@" tests/abi/{archive,exports}.sh
}

# The calls appear only when the program's code is generated, after the archive has been searched.
serves_an_lto_program() {
    cat >user.c <<'C'
static _Atomic struct large { long words[5]; } object;
int main(void) { object = (struct large){{7}}; struct large value = object; return value.words[0] != 7; }
C
    compile -flto user.c "$libdir/libatomic.a" -o user
    prints_no libatomic readelf -d user
    ./user
}

# table_of LIBDIR
table_of() {
    printf '%s\n' '#include <atomrt/atomrt.h>' '#include <stdio.h>' 'int main(void) { puts(atomrt_table_reason()); }' >table.c
    compile table.c "$1/libatomic.a" -o table
    ./table
}

# The kernel that runs a program may be newer than the headers that built it.
chooses_the_same_table() {
    table_of "$libdir" >old
    diff old <(table_of "$top_srcdir/build/gcc/lib/atomrt")
}

case ${1:?which flags?} in
lto)
    # Those of Fedora and Ubuntu together.
    build lto all LDFLAGS='-Wl,-Bsymbolic-functions,-z,relro,-z,now,--as-needed -pie' \
        CPPFLAGS=-D_FORTIFY_SOURCE=3 CFLAGS="-O2 -flto=auto -ffat-lto-objects -fexceptions -fPIE \
        -fstack-protector-strong -fstack-clash-protection -fno-omit-frame-pointer \
        -Wformat -Werror=format-security"
    check "built with link-time optimisation" passes
    check "an optimised program links the archive" serves_an_lto_program
    # Clang 14 warns of the last flag, in each of configure's probes too.
    need clang
    build lto-clang all CC=clang 'CFLAGS=-O2 -flto -ffat-lto-objects' --disable-werror "${library_alone[@]}"
    check "and one that Clang built" serves_an_lto_program
    ;;
unoptimised)
    build noopt all 'CFLAGS=-g -O0'
    check "built with -O0" passes check/{stopped,waiting}
    build debug all CFLAGS=-g "${library_alone[@]}"
    check "built with no -O at all" passes
    ;;
sanitized)
    need clang
    build sanitized all CC=clang 'CFLAGS=-O1 -fsanitize=address,undefined' --disable-bus
    check "built by Clang with sanitizers" outputs 0 ' 0 failed audits' "$bindir/atomrt" run "$bindir/ledger"
    ;;
old-headers)
    headers=$top_srcdir/build/old-headers/include
    mkdir -p "$headers/asm"
    printf '%s\n' '#include_next <asm/unistd.h>' '#undef __NR_'{membarrier,rseq} >"$headers/asm/unistd.h"
    build gcc lib/atomrt/libatomic.a
    build old-headers all "CPPFLAGS=-isystem $headers" --disable-bus
    check "kernel headers from before membarrier" chooses_the_same_table
    check "and the tests build with them" make -C "$top_builddir" -j2 check/{waiting,patience,stepping,stopped,storm,traps,protected,tasks}
    ;;
default-libatomic)
    # As GCC 16 does, which makes any probe by linking succeed.
    build default-libatomic all --with-port=generic 'CFLAGS=-O2 -mcx16' LIBS=-latomic \
        LDFLAGS=-Wl,--as-needed "${library_alone[@]}"
    check "built where libatomic is in every link" passes
    ;;
*) echo "unknown flags $1" && exit 2 ;;
esac
