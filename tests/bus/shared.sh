#!/bin/bash
# The shared bus library: the example, ordinary memory, and a second opinion on its packets.
# shellcheck source=tests/support/lib.sh
. "${top_srcdir:?}/tests/support/lib.sh"
export LD_LIBRARY_PATH=$libdir/bus

example_runs() {
    compile -fno-inline-atomics "$top_srcdir/examples/doorbell.c" "$libdir"/bus/{libatomrt-models.a,libatomic.so.1} -o doorbell
    outputs 0 '^200000 of 200000' ./doorbell
}

# The example, with a far side that lacks the sizes that the driver was told of.
failing_example() {
    sed "s/^    atomrt_bus_set_handler.*/root_complex.completer_bits = 0; $1/" "$top_srcdir/examples/doorbell.c" >failing.c
    compile -fno-inline-atomics failing.c "$libdir"/bus/{libatomrt-models.a,libatomic.so.1} -o failing
    ulimit -c 0
}
cause='atomrt: 4-byte fetch_add at 0x[0-9a-f]+ \(bus address 0x40000000\): unsupported request'

handler_prints_the_cause() {
    failing_example '&'
    outputs 134 "^$cause" ./failing
}

debugger_finds_the_cause() {
    failing_example ''
    fails outputs 134 atomrt ./failing
    strip -o libatomic.so.1 "$libdir/bus/libatomic.so.1"
    LD_LIBRARY_PATH='' outputs 0 "$cause" gdb -nx -batch -ex "set environment LD_LIBRARY_PATH=$PWD" -ex run \
        -ex 'x/s &atomrt_bus_stop_reason' ./failing
}

if [[ -x $bindir/doorbell ]]; then
    check "the example counts with the host" example_runs
    check "the ready-made handler prints the cause" handler_prints_the_cause
    if command -v gdb >/dev/null && gdb -nx -batch -ex run true >/dev/null 2>&1; then
        check "without it, a debugger finds the cause" debugger_finds_the_cause
    else
        echo "skip: no debugger works here"
    fi
fi
check "ordinary memory behaves as usual" env ATOMRT_TEST_PERCENT=10 "$top_builddir/check/conformance"
check "the ordinary library has no bus code" prints_no 'atomrt_(bus|device)_' nm "$libdir/libatomic.so.1"
if [[ ${GLIBC:-yes} != yes ]]; then
    echo "skip: the Python for cocotbext-pcie may have another C library"
elif python3 -c 'import cocotbext.pcie.core.tlp' 2>/dev/null; then
    check "packets agree with cocotbext-pcie" python3 "$top_srcdir/tests/bus/cocotb_agrees.py" "$libdir/bus/libatomic.so.1"
else
    echo "skip: cocotbext-pcie is not installed"
fi
