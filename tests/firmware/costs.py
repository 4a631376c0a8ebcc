"""Usage: costs.py SYMBOLS TRACE

From QEMU's trace of costs.c, counts each call's instructions. The masked ones are those after the
instruction that masks, up to and including the one that restores. Fails if the library has more
than 1.5 times as many of those as the bare function.
"""

import re
import sys
from pathlib import Path

MASKS = re.compile(r"\b(cpsid|csrrci?\s.*mstatus|rsil|CLI)\b")
RESTORES = re.compile(r"\b(msr\s+primask|csrr[sw]\s+zero,mstatus|wsr\.ps|OUT\s+\$63)\b")

symbols, trace = (Path(name).read_text() for name in sys.argv[1:])
# QEMU's own disassembly, because objdump loses its place after Xtensa's padding.
code = {int(address, 16): text for address, text in re.findall(r"^0x(\w+):(.*)", trace, re.M)}
functions = {
    name: range(int(start, 16), int(start, 16) + int(size, 16))
    for start, size, name in re.findall(r"^(\w+) (\w+) \w (\S+)$", symbols, re.M)
}
executed = [int(pc, 16) for pc in re.findall(r"^Trace .*?\[\w+/(\w+)/", trace, re.M)]


def count(name):
    masked = 0
    is_masked = False
    for total, address in enumerate(executed[executed.index(functions[name].start) :]):
        if address in functions["main"]:
            assert not is_masked
            return masked, total, len(functions[name])
        masked += is_masked
        if MASKS.search(code[address]):
            is_masked = True
        elif RESTORES.search(code[address]):
            is_masked = False
    sys.exit(f"{name} did not return")


status = 0
for width in 4, 8:
    ours, bare = count(f"__atomic_fetch_add_{width}"), count(f"bare_add_{width}")
    assert bare[0] > 0 and (ours[0] > 0 or width == 4)
    print(
        f"# note: add of {width} bytes, and bare: {ours[0]}, {bare[0]} masked; "
        f"{ours[1]}, {bare[1]} instructions; {ours[2]}, {bare[2]} bytes"
    )
    status |= ours[0] > 1.5 * bare[0]
sys.exit(status)
