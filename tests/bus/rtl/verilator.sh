#!/bin/bash
# The AXI driver against PULP's axi_riscv_atomics, from where pythondata-cpu-cva6 keeps it.
# shellcheck source=tests/support/lib.sh
. "$(dirname "$0")/../../support/lib.sh"
need verilator g++
python3 -c 'import pythondata_cpu_cva6' 2>/dev/null || skip "pythondata-cpu-cva6 is not installed"
export LD_LIBRARY_PATH=$libdir/bus
library=$libdir/bus/libatomic.so.1

check_or_stop "the example builds" make -f "$top_srcdir/examples/verilator/Makefile" CFLAGS="-O2 -Wall -Wextra -Werror" \
    ATOMRT_CFLAGS="-I$top_srcdir/include" ATOMRT_LIBS="$library"
check "it counts with the other manager" outputs 0 '^[1-9][0-9]+ exclusive writes lost' ./counters

for program in conformance faults; do
    compile "$top_srcdir/tests/bus/rtl/$program.c" {system,rival,adapter}.o rtl/*.a verilated*.o \
        "$top_builddir/check/libsupport.a" "$library" -lstdc++ -lm -o $program
    ./$program || failures=$((failures + 1))
done
