#!/bin/bash
# The portable table's fences, on CPUs that also reorder loads. Spin's models have only store buffers.
# shellcheck source=tests/support/lib.sh
. "$(dirname "$0")/../support/lib.sh"
need python3

for cpu in powerpc mips riscv64; do
    PYTHONPATH=$top_srcdir/tests/ports/mapping python3 -B "$top_srcdir/tests/model/fences/check.py" $cpu ||
        failures=$((failures + 1))
done
