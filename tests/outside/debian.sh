# shellcheck shell=bash disable=SC2154
# Debian's own programs for an emulated CPU, on the build under test. They are unpacked, not installed.

# unpack_packages ARCHITECTURE PACKAGE,...: into root/.
unpack_packages() {
    local mirror
    need mmdebstrap
    ((EUID == 0)) || skip "making a chroot needs root"
    # shellcheck disable=SC2016
    mirror=$(apt-get indextargets --no-release-info --format '$(REPO_URI)' 'Release: bookworm' | sed -n 1p)
    mmdebstrap --quiet --variant=extract "--architectures=$1" --skip=check/qemu "--include=$2" \
        --aptopt='Acquire::Retries "3"' bookworm root "${mirror:?no Debian 12 mirror}"
}

# in_root PROGRAM ARGUMENT...: it also leaves the loader's bindings in bindings.*.
in_root() {
    QEMU_LD_PREFIX=$PWD/root QEMU_SET_ENV=LD_LIBRARY_PATH=$libdir,LD_DEBUG=bindings,LD_DEBUG_OUTPUT=$PWD/bindings \
        "${emulator[@]}" "root/usr/bin/$1" "${@:2}"
}

# was_bound MODULE FUNCTION: to the library under test.
was_bound() {
    grep -h -m1 "$1.* to $libdir/libatomic.so.1 .*\`__atomic_$2'" bindings.*
}

openssl_signs() {
    local sum
    read -r sum _ < <(sha256sum "$top_srcdir/README.md")
    outputs 0 "$sum" in_root openssl dgst -sha256 "$top_srcdir/README.md"
    in_root openssl genpkey -config /dev/null -algorithm EC -pkeyopt ec_paramgen_curve:P-256 -out key
    in_root openssl dgst -sign key -out signature "$top_srcdir/README.md"
    outputs 0 'Verified OK' in_root openssl dgst -prverify key -signature signature "$top_srcdir/README.md"
    was_bound libcrypto is_lock_free
}

# Its statistics are 8-byte counters that the threads share, so a lost update would show. Its files
# stay in memory, since under QEMU a 32-bit program cannot list a folder of ext4.
rocksdb_counts() {
    in_root db_bench --benchmarks=fillseq,readrandom --threads=4 --num=5000 --statistics --fs_uri=MemoryFileSystem >report
    grep '(5000 of 5000 found)' report
    grep -x 'rocksdb.number.keys.written COUNT : 20000' report
    grep -x 'rocksdb.number.keys.read COUNT : 20000' report
    was_bound librocksdb fetch_add_8
}

# runs_debians_programs ARCHITECTURE
runs_debians_programs() {
    unpack_packages "$1" openssl,rocksdb-tools
    openssl_signs
    rocksdb_counts
}
