# shellcheck shell=bash disable=SC2034,SC2154
# What linux.sh needs to know about $triple.
#
# A row of `cpus` is: QEMU's model, the features that detection must find on it, the mechanism of
# the widest integer, and remarks. "forced" means that the features are imposed instead, "writes"
# that the widest load does, "unwidened" that nothing is widened to that width all the same, "mapped"
# that the row is held against the mapping table, "alone" that QEMU does not make its instructions
# atomic between threads, and "older" that the inline code does not run there. From a row with
# "inline=FLAG" on, that code is built with the flag. "counted=NAME" comes last, and holds the row's
# calls to the limits of that name in costs/report.py.
#
# All `clangs` call the library, and the last supplies inline code. A `builder` builds it a second time.
cc=("$triple-gcc-12") port=generic clangs=(clang-22) clang_flags=() inline_flags=() configure_flags=()
static_flags=() unit_flags=() builder='' widest=16 races_statically=no peer_folder=/usr/$triple/lib
case $triple in
x86_64-linux-gnu)
    port=x86 qemu=x86_64 clangs=()
    cpus="qemu64,-cx16 - table mapped
    Nehalem cmpxchg16b,atomic-misaligned-moves native writes mapped
    Dhyana cmpxchg16b,avx2 native writes
    EPYC cmpxchg16b,atomic-vector-moves,avx2 native alone mapped
    Haswell cmpxchg16b,atomic-vector-moves,atomic-misaligned-moves,avx2 native alone"
    ;;
i686-linux-gnu)
    port=x86 qemu=i386 widest=8
    cpus="pentium2,vendor=AuthenticAMD cmpxchg8b native mapped counted=i386
    max,vendor=AuthenticAMD cmpxchg8b,atomic-vector-moves,avx2 native alone
    max,vendor=AuthenticAMD,-avx cmpxchg8b native"
    ;;
aarch64-linux-gnu)
    port=aarch64 qemu=aarch64 builder=clang-22 clang_flags=(-mno-outline-atomics)
    peer_folder=$top_srcdir/build/gcc16-arm64/lib
    cpus="cortex-a53 - native writes mapped counted=arm64-v8.0
    cortex-a76 lse native writes mapped inline=-march=armv8.1-a counted=arm64-lse
    neoverse-n1 lse,atomic-pair-moves native unwidened alone counted=arm64-n1
    neoverse-v1,pauth=off lse,lse2 native mapped inline=-march=armv8.4-a counted=arm64-lse2
    max,pauth=off lse,lse2,lse128 native mapped inline=-march=armv8.4-a+lse128 counted=arm64-lse128"
    ;;
arm-linux-gnueabihf)
    port=arm qemu=arm widest=8
    cpus="cortex-a8 - native mapped counted=armhf
    max - native"
    ;;
arm-linux-gnueabi)
    # Clang 22's inline code loses updates by itself: it expects zeros above libgcc's signed results.
    port=arm qemu=arm widest=8 builder=clang-22 clangs=(clang-22 clang-14) clang_flags=(-march=armv5te)
    cpus="arm926 kernel-cmpxchg64,vfp native writes mapped counted=armel-v5
    arm926 vfp table forced
    arm1176 exclusives,vfp native mapped
    cortex-a15 exclusives,dmb,vfp native mapped counted=armel-v7"
    ;;
riscv64-linux-gnu)
    port=riscv qemu=riscv64 builder=clang-22 clangs=(clang-14 clang-22)
    cpus="sifive-u54 - table mapped counted=riscv64
    rv64 - table"
    ;;
s390x-linux-gnu)
    port=s390x qemu=s390x builder=clang-14 clangs=(clang-14 clang-22)
    cpus="qemu,vx=off,vxeh=off - native unwidened
    max - native unwidened"
    ;;
powerpc64le-linux-gnu)
    port=power qemu=ppc64le builder=clang-14 clangs=(clang-14 clang-22)
    cpus="power8 quadword-atomics native unwidened
    power10 quadword-atomics native unwidened"
    ;;
powerpc64-linux-gnu)
    # Only the inline code may assume POWER8.
    port=power qemu=ppc64 clangs=() inline_flags=(-mcpu=power8)
    cpus="power8 quadword-atomics native unwidened
    power7 - table older"
    ;;
powerpc-linux-gnu) port=power qemu=ppc widest=8 clang_flags=(-msecure-plt) cpus="g4 - table mapped counted=powerpc" ;;
mipsel-linux-gnu) port=mips qemu=mipsel widest=8 builder=clang-22 cpus="24Kf - table mapped counted=mipsel" ;;
mips64el-linux-gnuabi64) port=mips qemu=mips64el clangs=() cpus="MIPS64R2-generic - table mapped counted=mips64el" ;;
# The shared library's table lies on the page of its PLT, where QEMU takes each write for changed code.
sparc64-linux-gnu) qemu=sparc64 races_statically=yes cpus="TI-UltraSparc-II - table" ;;
hppa-linux-gnu) port=hppa qemu=hppa widest=8 clangs=() cpus="any - native" ;;
m68k-linux-gnu) port=m68k qemu=m68k widest=8 clangs=() cpus="m68040 - table counted=m68k" ;;
# With relaxation, even an empty static program crashes.
alpha-linux-gnu) qemu=alpha unit_flags=(-mbwx -mieee-with-inexact) static_flags=("-Wl,--no-relax") clangs=() cpus="ev67 - table" ;;
# Not even an empty program runs in QEMU with Debian 12's C library.
sh4-linux-gnu) qemu=sh4 clangs=() cpus= ;;
# Debian 12 has neither a compiler nor a C library for it.
loongarch64-linux-musl)
    cc=(python3 -m ziglang cc -target "$triple" -mcpu=generic_la64+f+d) configure_flags=(--disable-shared)
    port=loongarch qemu=loongarch64 races_statically=yes clang_flags=(-march=loongarch64 -nostdlibinc)
    cpus="la464,lsx=off,lasx=off - table mapped
    la464 lsx table mapped inline=-march=la464
    max lsx,scq native unwidened mapped inline=-march=la664"
    ;;
# Nor for this one.
riscv32-linux-musl)
    cc=(python3 -m ziglang cc -target "$triple") configure_flags=(--disable-shared)
    port=riscv qemu=riscv32 widest=8 races_statically=yes clangs=() cpus="rv32 - table"
    ;;
*) echo "unknown target $triple" && exit 2 ;;
esac

# Debian 12's QEMU and binutils lack these CPUs' newer instructions, and there POWER's 16-byte
# conditional store never succeeds.
objdump=$triple-objdump
if [[ $qemu == @(aarch64|loongarch64|ppc64*|riscv64) ]]; then
    [[ -x $top_srcdir/build/qemu/qemu-$qemu ]] || skip "scripts/fetch-qemu has not been run"
    PATH=$top_srcdir/build/qemu:$PATH objdump=llvm-objdump-22
fi
