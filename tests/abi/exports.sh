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
    readelf -h "$library" | grep ELF64 >/dev/null || pattern='^#|_16@'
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
    [[ -f $gcc_library ]] || { echo "# note: this compiler has no libatomic to compare with" && return; }
    exports "$gcc_library" | cut -d' ' -f1 | grep LIBATOMIC >theirs
    (($(wc -l <theirs) >= 80))
    diff theirs <(exports "$library" | cut -d' ' -f1 | grep LIBATOMIC)
}

needs_only_libc() {
    readelf -d "$library" >dynamic
    grep -q 'SONAME.*\[libatomic.so.1\]' dynamic
    fails grep -q TEXTREL dynamic
    fails grep -Ev '\[(libc|ld|libpthread|libdl)[-.]' <(grep NEEDED dynamic)
    fails grep -E 'IFUNC|IRELATIVE' <(readelf -W --syms --relocs "$library")
    fails grep -E ' UND (malloc|calloc|realloc|free|.*printf|puts|write)\b' <(readelf -W --dyn-syms "$library")
}

archive_keeps_to_its_names() {
    readelf -W --syms "$libdir/libatomic.a" | sed 's/\[[^]]*\]//' |
        awk '$7 != "UND" && $5 ~ /GLOBAL|WEAK/ { print $8 }' >defined
    grep -q __atomic_load defined
    fails grep -Ev '^(__atomic_|__sync_|atomic_|atomrt_|__x86\.get_pc_thunk)' defined
}

# The program defines one function, and takes all the others from the archive.
any_function_can_be_replaced() {
    local name names
    mapfile -t names < <(released symbols.txt | sed -n 's/@.*//; /^atomrt_/!p')
    for name in __atomic_{is_lock_free,load,fetch_add_8,store_4,feraiseexcept} atomic_thread_fence __sync_fetch_and_add_8; do
        echo "int own(void) __asm__(\"$name\"); int own(void) { return 0; } int main(void) { return own(); }" >own.c
        compile own.c "${names[@]/#/-Wl,-u,}" "$libdir/libatomic.a" -o own
    done
}

never_calls_itself() {
    fails grep -E ' UND __(atomic|sync)_' <(readelf -W --syms "$libdir/libatomic.a")
}

check "exports match tests/abi/symbols.txt" matches_the_released_list
check "has exactly GCC's symbols under GCC's versions" has_all_of_gccs
check "needs only libc, without ifunc, heap or output" needs_only_libc
check "the archive defines no foreign name" archive_keeps_to_its_names
check "a program may define any function that the archive has" any_function_can_be_replaced
check "no builtin became a call back into the library" never_calls_itself
[[ ! -f $libdir/bus/libatomic.so.1 ]] || check "the bus build adds tests/abi/bus-symbols.txt" bus_build_matches_its_list
