# shellcheck shell=bash disable=SC2154
# GCC's own tests, run from Debian's gcc-12-source. Sourced after lib.sh.

# Unpacks them once into the build directory, and sets libatomic_tests and c11_tests.
find_gcc_tests() {
    local archives=(/usr/src/gcc-12/gcc-12*.tar.xz) unpacked=$top_srcdir/build/gcc-tests
    [[ -f ${archives[0]} ]] || skip "gcc-12-source is not installed"
    if [[ ! -d $unpacked ]]; then
        mkdir -p "$unpacked.$$"
        tar -xJf "${archives[0]}" -C "$unpacked.$$" --strip-components=1 --wildcards \
            '*/libatomic/testsuite/*' '*/gcc/testsuite/gcc.dg/atomic/*'
        mv -T "$unpacked.$$" "$unpacked" 2>/dev/null || rm -rf "$unpacked.$$"
    fi
    libatomic_tests=("$unpacked"/libatomic/testsuite/libatomic.c/*.c)
    mapfile -t c11_tests < <(grep -l 'dg-do run' "$unpacked"/gcc/testsuite/gcc.dg/atomic/*.c)
    ((${#libatomic_tests[@]} >= 27 && ${#c11_tests[@]} >= 39))
}

# build_gcc_tests COMPILER LIBRARY DIRECTORY SOURCE...
# Linking the witness makes each program abort unless the library it loaded is atomrt.
build_gcc_tests() {
    local compiler=$1 library=$2 directory=$3 source
    shift 3
    mkdir -p "$directory"
    "$compiler" -c "$top_srcdir/tests/outside/witness.c" -o "$directory/witness.o"
    for source; do
        if grep -q 'effective-target int_\?128' "$source" && ! "$compiler" -dM -E - </dev/null | grep __SIZEOF_INT128__ >/dev/null; then
            continue
        fi
        "$compiler" -w -std=gnu11 -fno-inline-atomics -pthread "$source" "$directory/witness.o" \
            -Wl,--no-as-needed "$library" -lm -o "$directory/$(basename "$source" .c).test"
    done
}

# run_gcc_tests DIRECTORY [EMULATOR...]
run_gcc_tests() {
    local programs=("$1"/*.test) program
    shift
    for program in "${programs[@]}"; do
        echo "$program"
        timeout 300 "$@" "$program"
    done
    echo "# note: ${#programs[@]} programs"
}
