"""Counts what each of driver.c's calls executes, from QEMU's trace of single instructions."""

import os
import re
import subprocess
from typing import NamedTuple

RELAXED, CONSUME, ACQUIRE, RELEASE, ACQ_REL, SEQ_CST = range(6)

# QEMU does the work of Arm's kernel helpers itself, so their instructions are not counted.
ARM_HELPERS = (0xFFFF0F60, 0xFFFF0FA0, 0xFFFF0FC0)
FULL_BARRIER = re.compile(
    r"(hw)?sync( 0)?$|dmb(?! ishld)|mcr .*c7, c10|fence +rw,rw|mfence|lock |xchg.*\("
)
# QEMU 7.2 prints MIPS's SYNC_ACQUIRE and SYNC_RELEASE as numbers.
LIGHT_BARRIER = re.compile(r"sync |dmb ishld|lwsync|isync|eieio|fence|0x4[48]f$")
# On AArch64 an access that acquires is half a barrier, and so is one that releases.
ACQUIRING = re.compile(r"lda[rx]|(casp?|swpp?|ld(add|clr|set|eor)|lse128\.)a\w* [wx]")
RELEASING = re.compile(r"stl[rx]|(casp?|swpp?|ld(add|clr|set|eor)|lse128\.)a?l\w* [wx]")


class Call(NamedTuple):
    name: str
    size: int
    order: int
    mismatches: bool

    @property
    def kind(self):
        return next((kind for kind in ("load", "is_lock_free") if kind in self.name), "write")


class Cost(NamedTuple):
    instructions: int
    barriers: int
    full_barriers: int
    helpers: int


def output_of(*command):
    return subprocess.run(command, check=True, stdout=subprocess.PIPE, text=True).stdout


def corrected(line, text):
    """QEMU's disassembler may take RISC-V's FENCE.TSO for a full fence, and lacks LSE128."""
    if " 8330000f " in line:
        return "fence.tso"
    if found := re.fullmatch(r"\.byte \w+, \w+, (\w+), 0x19", text):
        bits = int(found[1], 16)
        return f"lse128.{'a' * (bits >> 7)}{'l' * (bits >> 6 & 1)} x"
    return text


def trace_of(qemu, *program):
    """Yields the address, the symbol and the text of each instruction that is executed."""
    os.environ.update(QEMU_SINGLESTEP="1", QEMU_ONE_INSN_PER_TB="1")
    tracing = ["-d", "in_asm,exec,nochain", "-D", "/dev/stdout"]
    listing = {}
    for line in output_of(*qemu, *tracing, *program).splitlines():
        if line.startswith("Trace "):
            address = int(line.split("/", 2)[1], 16)
            yield address, line.rpartition(" ")[2], listing.get(address, "")
        elif found := re.match(r"0x(\w+): +((?:[0-9a-f]{2})+ +)*(?<=  )(\S.*)", line):
            listing[int(found[1], 16)] = corrected(line, " ".join(found[3].split()))


def cost_of(path):
    full = sum(bool(FULL_BARRIER.match(text)) for _, text in path)
    barriers = sum(bool(FULL_BARRIER.match(text) or LIGHT_BARRIER.match(text)) for _, text in path)
    barriers += sum(bool(half.match(text)) for _, text in path for half in (ACQUIRING, RELEASING))
    helpers = sum(address in ARM_HELPERS for address, _ in path)
    return Cost(len(path) - helpers, barriers, full, helpers)


def paths_of(qemu, driver):
    """Returns each call with the instructions that it executes, from the program's PLT stub on."""
    lines = map(str.split, output_of(*qemu, driver, "describe").splitlines())
    calls = [Call(name, int(size), int(order), fails == "1") for name, size, order, fails in lines]
    paths = []
    path = None
    # QEMU knows the functions of the program alone.
    for address, symbol, text in trace_of(qemu, driver):
        if symbol == "trace_begin":
            path = []
        elif symbol == "trace_end" and path is not None:
            paths.append(path)
            path = None
        elif not symbol and path is not None:
            path.append((address, text))
    return list(zip(calls, paths, strict=True))


def costs_of(qemu, driver):
    """A call that is made with several arguments gets its highest cost."""
    costs = {}
    for call, path in paths_of(qemu, driver):
        costs[call] = max(cost_of(path), costs.get(call, Cost(0, 0, 0, 0)))
    return costs
