#!/bin/bash
# The library exports exactly the released symbols, GCC's among them, and needs only libc.
# shellcheck source=tests/support/lib.sh
. "${top_srcdir:?}/tests/support/lib.sh"
export LC_ALL=C

library=$libdir/libatomic.so.1

# Prints "name@version binding" for each function that a library defines.
exports() {
    readelf -W --dyn-syms "$1" | sed 's/\[[^]]*\]//' |
        awk '$7 != "UND" && $7 != "ABS" && $5 ~ /GLOBAL|WEAK/ { sub(/@@/, "@", $8); print $8, $5 }' | sort
}

# released LIST...
released() {
    local pattern='^#'
    # x32 has 16-byte integers too.
    readelf -h "$library" | grep -E 'ELF64|X86-64' >/dev/null || pattern='^#|_16@'
    (cd "$top_srcdir/tests/abi" && grep -hEv "$pattern" "$@" | sort)
}

matches_the_released_list() {
    diff <(released symbols.txt) <(exports "$library")
}

bus_build_matches_its_list() {
    library=$libdir/bus/libatomic.so.1
    diff <(released symbols.txt bus-symbols.txt) <(exports "$library")
    needs_only_libc
}

has_all_of_gccs() {
    local gcc_library
    gcc_library=$("${cc[@]}" -print-file-name=libatomic.so.1)
    [[ -f $gcc_library ]] || skip "this compiler has no libatomic to compare with"
    exports "$gcc_library" | cut -d' ' -f1 | grep LIBATOMIC >theirs
    (($(wc -l <theirs) >= 80))
    diff theirs <(exports "$library" | cut -d' ' -f1 | grep LIBATOMIC)
}

needs_only_libc() {
    readelf -d "$library" >dynamic
    grep -q 'SONAME.*\[libatomic.so.1\]' dynamic
    fails grep -q TEXTREL dynamic
    prints_only '\[(libc|ld|libpthread|libthr|libdl)[-.]' grep NEEDED dynamic
    prints_no 'IFUNC|IRELATIVE' readelf -W --syms --relocs "$library"
    local forbidden='malloc|calloc|realloc|free|.*printf|puts'
    # The POSIX layer has no bare system calls, and writes to a pipe of its own.
    [[ ${SYSTEM:-linux} == posix ]] || forbidden+='|write'
    prints_no " UND ($forbidden)\\b" readelf -W --dyn-syms "$library"
}

check "exports match tests/abi/symbols.txt" matches_the_released_list
check "has exactly GCC's symbols under GCC's versions" has_all_of_gccs
check "needs only libc, without ifunc, heap or output" needs_only_libc
[[ ! -f $libdir/bus/libatomic.so.1 ]] || check "the bus build adds tests/abi/bus-symbols.txt" bus_build_matches_its_list
