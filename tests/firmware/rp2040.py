"""Usage: rp2040.py IMAGE

Runs rp2040.c in rp2040py, which has the chip's spinlocks but one core. This script is the other:
between instructions it takes the Pico SDK's lock for atomics, and adds to the 8-byte counter.
"""

import random
import sys

from elftools.elf.elffile import ELFFile
from rp2040py.rp2040 import RP2040

FLASH, SPINLOCK_13, STEPS = 0x10000000, 0xD0000134, 400_000

chip = RP2040()
with open(sys.argv[1], "rb") as file:
    image = ELFFile(file)
    symbols = {s.name: s["st_value"] for s in image.get_section_by_name(".symtab").iter_symbols()}
    for segment in image.iter_segments("PT_LOAD"):
        start = segment["p_paddr"] - FLASH
        if segment["p_filesz"]:
            chip.flash[start : start + segment["p_filesz"]] = segment.data()
chip.core.sp = symbols["stack_top"]
chip.core.pc = symbols["start"] & ~1


def run(steps):
    for _ in range(steps):
        chip.core.execute_instruction()


def run_to_the_next_round():
    before = chip.read_uint32(symbols["rounds"])
    for _ in range(10_000):
        run(1)
        if chip.read_uint32(symbols["rounds"]) != before:
            return
    sys.exit("the first core is stuck")


run_to_the_next_round()
chance = random.Random(1)
added = refused = 0
for _ in range(STEPS // 200):
    run(chance.randrange(200))
    if not chip.read_uint32(SPINLOCK_13):
        assert chip.core.pm, "an interrupt here would wait for its own core"
        refused += 1
        continue
    halves = [chip.read_uint32(symbols["pair"] + offset) for offset in (0, 4)]
    run(chance.randrange(200))
    for offset, half in zip((0, 4), halves, strict=True):
        chip.write_uint32(symbols["pair"] + offset, half + 1)
    chip.write_uint32(SPINLOCK_13, 1)
    added += 1
run_to_the_next_round()

lost = added + chip.read_uint32(symbols["rounds"]) - chip.read_uint32(symbols["pair"])
print(f"added {added}, was refused {refused} times, lost {lost}")
sys.exit(lost != 0 or refused == 0 or chip.read_uint8(symbols["torn"]) != 0)
