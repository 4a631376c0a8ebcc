#!/bin/sh
# Usage: CC=... AR=... NM=... names.sh archive ARCHIVE OBJECT...
#        NM=... names.sh exports ARCHIVE HEADER
# Gives the ABI's functions their real names, which src/abi/export.h leaves off on Windows.
set -eu

# Prints the real names, each with the underscore that 32-bit symbols begin with.
abi_functions() {
    $NM -g --defined-only "$@" | tr -d '\r' | sed -n 's/.* T \(_\{0,1\}\)atomrt_abi_\(.*\)/\2 \1/p'
}

# Each name is a member that jumps to the function. A program can then define any of them, or import
# it from a DLL of its own, and still link its neighbours, as with MinGW's archive.
archive() {
    target=$1 stubs=$1.stubs
    shift
    trap 'rm -rf "$stubs"' EXIT
    mkdir -p "$stubs"
    abi_functions "$@" | while read -r name mark; do
        printf '%s\n' ".globl $mark$name" ".def $mark$name; .scl 2; .type 32; .endef" \
            "$mark$name: jmp ${mark}atomrt_abi_$name" >"$stubs/$name.s"
        $CC -c "$stubs/$name.s" -o "$stubs/$name.o"
    done
    $AR cr "$target" "$stubs"/*.o "$@"
}

# Prints a module definition: the ABI, and the functions of the public header.
exports() {
    echo EXPORTS
    abi_functions "$1" | sed 's/\(.*\) .*/\1 = atomrt_abi_\1/'
    sed -n 's/^[a-z].*[ *]\(atomrt_[a-z_]*\)(.*/\1/p' "$2"
}

"$@"
