# shellcheck shell=bash disable=SC2154
# Sourced by builds.sh with the musl build under test: installing it, and the tools against musl's
# own loader, which is the judge of every prediction.
glibc_tool=$top_srcdir/build/gcc/bin/atomrt
prefix=$scratch/prefix

installs_and_runs() {
    make -C "$top_builddir" install prefix="$prefix"
    outputs 0 ' 0 failed audits' "$prefix/bin/atomrt" run "$bindir/ledger"
    outputs 0 ' 32  table  +__atomic_load$' "$prefix/bin/atomrt" trace "$bindir/ledger"
    outputs 0 '^atomrt +/.*/prefix/lib/atomrt/' "$prefix/bin/atomrt-bench" -o load -s 32 --rounds 1 "$prefix/lib/atomrt/libatomic.so.1"
}

# A loader of our own, which reads a path file of our own. Each folder's library says where it is.
mkdir -p root/{lib,etc}
loader_name=$(basename /lib/ld-musl-*.so.1)
cp "/lib/$loader_name" root/lib
printf '/nowhere\n\n/nor-here:%s\n' "$PWD/listed" >"root/etc/${loader_name%.so.1}.path"
for folder in listed searched recorded; do
    mkdir $folder
    echo "const char *where(void) { return \"$folder\"; }" | compile -fPIC -shared -x c - -Wl,-soname,libatomic.so.1 -o $folder/libatomic.so.1
done
echo 'int puts(const char *); const char *where(void); int use(void) { return puts(where()) < 0; }' >use.c
echo 'int use(void); int main(void) { return use(); }' >main.c
compile -fPIC -shared use.c listed/libatomic.so.1 -Wl,-soname,libuser.so -o recorded/libuser.so

program() {
    compile main.c "-Wl,--dynamic-linker=$PWD/root/lib/$loader_name,-rpath-link,listed" "${@:2}" -o "$1"
}
# shellcheck disable=SC2016
origin='-Wl,-rpath,$ORIGIN/recorded' unknown=':/$LIB'
program plain use.c listed/libatomic.so.1
program with-rpath use.c listed/libatomic.so.1 "$origin" -Wl,--disable-new-dtags
program with-unknown use.c listed/libatomic.so.1 "$origin$unknown"
program indirect recorded/libuser.so "$origin" -Wl,--enable-new-dtags

# loads FOLDER PROGRAM [LD_LIBRARY_PATH]: the loader takes that folder's, and both builds of the tool say so.
loads() {
    local tool
    export LD_LIBRARY_PATH=${3:-}
    outputs 0 "^$1$" "$2"
    for tool in "$glibc_tool" "$bindir/atomrt"; do
        outputs 0 "^libatomic: (.*/)?$1/libatomic.so.1" "$tool" info "$2"
        prints_no 'cannot be found' "$tool" info "$2"
    done
}

stops_at_another_cpus() {
    mkdir foreign
    echo 'void where(void) {}' | gcc -m32 -shared -nostdlib -x c - -o foreign/libatomic.so.1
    export LD_LIBRARY_PATH=foreign
    outputs 127 'Exec format error' ./plain
    outputs 1 'stops at foreign/libatomic.so.1: built for another CPU' "$glibc_tool" info ./plain
}

# Given the other build, its loader would fail.
explains_and_runs() {
    outputs 0 "^atomrt: $2 uses the C library $3, so it cannot load this atomrt, which is built for $4$" "$1" run "$2"
}

check "installs, and its tools work" installs_and_runs
check "info follows musl's path file" loads listed ./plain
check "and an RPATH" loads recorded ./with-rpath
check "which LD_LIBRARY_PATH outranks" loads searched ./with-rpath :searched
check "a RUNPATH is inherited" loads recorded ./indirect
check "an unknown variable voids it" loads listed ./with-unknown
check "another CPU's library ends the search" stops_at_another_cpus
check "info tells of a library for glibc" outputs 0 'built for glibc, and the program for musl' \
    env LD_LIBRARY_PATH="$top_srcdir/build/gcc/lib/atomrt" "$glibc_tool" info ./plain
check "run explains a program for musl, which keeps its library" explains_and_runs "$glibc_tool" ./plain musl glibc
check "and one for glibc" explains_and_runs "$bindir/atomrt" "$top_srcdir/build/gcc/bin/ledger" glibc musl
