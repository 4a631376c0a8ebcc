#!/bin/bash
# Each choice of critical section, on Cortex-M.
# shellcheck source=tests/support/lib.sh
. "$(dirname "$0")/../support/lib.sh"
# shellcheck source=tests/firmware/cores.sh
. "$top_srcdir/tests/firmware/cores.sh"

# As on the RP2040, this code has no exclusives.
use_core cortex-m0plus mps2-an385
unit mask.o
unit checked.o -DATOMRT_CHECK_MASKING

# configured NAME OPTION...: leaves the archive in NAME/.
configured() {
    build "cortex-$1" lib/atomrt/libatomic.a "--host=$triple" "CFLAGS=${flags[*]}" "${@:2}"
    mkdir "$1"
    cp "$libdir/libatomic.a" "$1"
}

configured external --with-section=external
configured default
cross -DWITHOUT_MASKING -c "$here/own_pair.c"
"$triple-ar" rcs libplatform.a own_pair.o

# Since that pair excludes nothing, lost updates show that it is the one in use.
uses_the_pair() {
    outputs 1 'were lost' boot paired "$here/interrupts.c" -L. "$@"
}

archived_pair_is_never_ignored() {
    uses_the_pair -Lexternal -latomic -lplatform
    uses_the_pair -Lexternal -Wl,--start-group -lplatform -latomic -Wl,--end-group
    uses_the_pair -Lexternal -Wl,-u,atomrt_enter_critical -lplatform -latomic
    outputs 1 'undefined reference to .atomrt_enter_critical' image paired "$here/interrupts.c" \
        -L. -Lexternal -lplatform -latomic
}

check "external: a pair in an archive is used, or the link fails" archived_pair_is_never_ignored
for library in external/libatomic.a default/libatomic.a mask.o; do
    check "link-time optimisation keeps the pair, with $library" \
        uses_the_pair -flto -DWITHOUT_MASKING "$here/own_pair.c" $library
done
with_lto=(-flto -Wno-lto-type-mismatch "${source_paths[@]}" "$top_srcdir/src/atomrt.c")
check "and the library, if that is optimised too" outputs 0 'was kept' boot optimised "$here/interrupts.c" "${with_lto[@]}"
check "and then the pair" uses_the_pair -DWITHOUT_MASKING "$here/own_pair.c" "${with_lto[@]}"

check "a misspelt section is refused" outputs 1 'ATOMRT_SECTION is one of' unit refused.o -DATOMRT_SECTION=rp2400
check "by configure too" outputs 1 'takes mask, external' "$top_srcdir/configure" "--host=$triple" --with-section=rp2400
check "as is any section on Linux" outputs 1 'are for bare metal' "$top_srcdir/configure" --with-section=mask
for macro in PICO_RP2350 CONFIG_SMP CONFIG_USERSPACE; do
    check "masking is no default with $macro" outputs 1 'choose an ATOMRT_SECTION' unit refused.o "-D$macro"
done

other_cores_need_a_pair() {
    need clang-22
    local cc=(clang-22) flags
    for flags in --target={msp430,aarch64-none-elf}; do
        outputs 1 'ATOMRT_SECTION=external, and supply atomrt_enter_critical' unit other.o
        unit other.o -Os -DATOMRT_SECTION=external
        diff <(nm -u other.o | grep -oE '\b(atomrt|__atomic|__sync)_\w+') <(printf 'atomrt_%s_critical\n' enter leave)
    done
}
check "an unsupported core is told what to supply" other_cores_need_a_pair

for kernel in NESTING SMP ESPRESSIF PLAIN; do
    unit freertos.o -DATOMRT_SECTION=freertos -I"$here/freertos" "-DKERNEL_$kernel"
    check "freertos: a stand-in for the kernel, $kernel" outputs 0 'was kept' boot tasks "$here/interrupts.c" freertos.o
done
check "freertos: unprivileged tasks are refused" outputs 1 'ATOMRT_SECTION=unprivileged' \
    unit refused.o -DATOMRT_SECTION=freertos -I"$here/freertos" -DKERNEL_MPU

check "the masking check passes privileged code" outputs 0 'was kept' boot quiet "$here"/{interrupts,stop}.c checked.o
check "unprivileged: masking alone loses updates" outputs 1 'were lost' boot task "$here/unprivileged.c" mask.o
check "unprivileged: the check stops that" outputs 1 'stopped at' boot task "$here"/{unprivileged,stop}.c checked.o

# in_rp2040py STATUS PATTERN FLAG...
in_rp2040py() {
    python3 -c 'import rp2040py' || skip "rp2040py is not installed"
    use_core cortex-m0plus
    link_flags+=("-Wl,--defsym=flash_start=0x10000000")
    unit chip.o "${@:3}"
    image chip "$here/rp2040.c" chip.o
    outputs "$1" "$2" python3 "$here/rp2040.py" chip
}
check "rp2040: excludes a holder of the SDK's spinlock" in_rp2040py 0 'lost 0$' -DATOMRT_SECTION=rp2040
check "rp2040: is the default with the SDK's macro" in_rp2040py 0 'lost 0$' -DPICO_RP2040=1
check "rp2040: masking alone loses updates" in_rp2040py 1 'lost [1-9]'

# race LIBRARY...: without -icount, each core is a thread of the host.
race() {
    image race "$here/two_cores.c" -fno-inline-atomics "$@" && emulate race
}

# raced STATUS PATTERN LIBRARY...
raced() {
    local status=0
    outputs "$1" "$2" race "${@:3}" >raced || status=$?
    cat raced
    # A loss is a failure however it came about. Its absence may only mean a busy host.
    if grep -q 'seldom ran at once' raced && grep -q 'was kept' raced; then skip "the host seldom ran both cores at once"; fi
    return $status
}

for core in cortex-m0plus cortex-m33; do
    use_core $core mps2-an521
    unit unprivileged.o -DATOMRT_SECTION=unprivileged
    for stack in -{U,D}ON_PROCESS_STACK; do
        check "unprivileged: $core, $stack" outputs 0 'was kept' boot task "$stack" "$here"/{unprivileged,stop}.c unprivileged.o
    done
    unit two_cores.o -DATOMRT_SECTION=two_cores
    check "two_cores: $core, with interrupts on both" raced 0 'was kept' two_cores.o
done

use_core cortex-m0plus mps2-an521
check "two_cores: masking alone loses updates" raced 1 'were lost' mask.o
check "two_cores: the check stops that" raced 1 'stopped at' "$here/stop.c" checked.o
check "two_cores: needs the core's number" outputs 1 'undefined reference to .atomrt_core_number' \
    image numberless "$here/interrupts.c" -DATOMRT_SECTION=two_cores "${source_paths[@]}" "$top_srcdir/src/atomrt.c"
configured checked --with-section=two_cores --enable-masking-check --disable-exclusives
check "two_cores: the check passes the lock" raced 0 'was kept' "$here/stop.c" checked/libatomic.a
