#!/bin/bash
# The shared bus library: the example, ordinary memory, and a second opinion on its packets.
# shellcheck source=tests/support/lib.sh
. "${top_srcdir:?}/tests/support/lib.sh"
export LD_LIBRARY_PATH=$libdir/bus

example_runs() {
    compile -fno-inline-atomics "$top_srcdir/examples/doorbell.c" "$libdir"/bus/{libatomrt-models.a,libatomic.so.1} -o doorbell
    outputs 0 '^200000 of 200000' ./doorbell
}

[[ ! -x $bindir/doorbell ]] || check "the example counts with the host" example_runs
check "ordinary memory behaves as usual" env ATOMRT_TEST_PERCENT=10 "$top_builddir/check/conformance"
check "the ordinary library has no bus code" fails grep -E 'atomrt_(bus|device)_' <(nm "$libdir/libatomic.so.1")
if [[ ${GLIBC:-yes} == yes ]] && python3 -c 'import cocotbext.pcie.core.tlp' 2>/dev/null; then
    check "packets agree with cocotbext-pcie" python3 "$top_srcdir/tests/bus/cocotb_agrees.py" "$libdir/bus/libatomic.so.1"
else
    echo "skip: cocotbext-pcie is not installed"
fi
