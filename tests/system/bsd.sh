#!/bin/bash
# Usage: bsd.sh x86_64-freebsd|aarch64-freebsd|x86_64-netbsd
# Builds and links the library and its tests against that system's headers and symbols. Nothing runs.
# shellcheck source=tests/support/lib.sh
. "$(dirname "$0")/../support/lib.sh"
target=${1:?which target?}
python3 -m ziglang version >/dev/null 2>&1 || skip "ziglang is not installed"
export SYSTEM=posix ZIG_{GLOBAL,LOCAL}_CACHE_DIR="$top_srcdir/build/zig"
cc=("$(python3 -c 'import ziglang; print(ziglang.__path__[0])')/zig" cc -target "$target")

# The bus build is portable C on top of the same sources, so one target links it for the rest.
flags=()
[[ $target == x86_64-freebsd ]] || flags=(--disable-bus)
build "$target" "all check TESTS=" "--host=$target" "CC=${cc[*]}" LDFLAGS=-Wl,-z,defs "${flags[@]}"

links_its_tests() {
    local program
    for program in conformance stress faults litmus stepping waiting fork footprint; do
        readelf -l "$top_builddir/check/$program" | grep -E 'interpreter: .*/ld(-elf\.so\.1|\.elf_so)'
    done
}

# The test that is linked to the archive.
keeps_its_note() {
    readelf -lW "$top_builddir/check/fork" | grep -E '^ +[0-9]+ +(\.note[^ ]* )*\.note\.atomrt'
}

says_what_is_left_out() {
    grep -E 'atomrt run and info +no \(needs Linux\)' "$top_builddir/config.log"
    [[ ! -e $bindir/atomrt && ! -e $bindir/atomrt-pcie ]]
}

check "the tests link" links_its_tests
check "the note is in a segment of notes" keeps_its_note
check "the archive" passes_script archive
check "exports" passes_script exports
check "configure says which tools are left out" says_what_is_left_out
[[ $target != aarch64-* ]] || check "features come from elf_aux_info" outputs 0 'UND elf_aux_info' readelf -W --dyn-syms "$libdir/libatomic.so.1"
