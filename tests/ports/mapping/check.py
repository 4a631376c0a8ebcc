#!/usr/bin/env python3
"""Usage: check.py OBJDUMP DRIVER QEMU [QEMU OPTION...]

Emulation hides missing fences. So this takes from QEMU only the path of each call and the values
of the registers, disassembles the instructions on that path, and holds the fences and the accesses
to shared memory against the architecture's mapping.
"""

import os
import re
import subprocess
import sys
from itertools import pairwise

from expected import pattern
from instructions import DECODERS
from tables import MAPPINGS

UNINTERESTING = r"main|trace_(?!begin|end)|call_(lib|sync)_|__tunables_init"
# A restartable write looks at its slot often. Only a look with an order is of interest.
RELAXED_LOOK = r"(?!object)\w+:read/"
KERNEL_HELPERS = {
    0xFFFF0FA0: "kernel.barrier",
    0xFFFF0FC0: "kernel.cmpxchg",
    0xFFFF0F60: "kernel.cmpxchg64",
    0xFFFF0FE0: None,  # reads the thread pointer
}


def output_of(*command):
    return subprocess.run(command, check=True, stdout=subprocess.PIPE, text=True).stdout


class Program:
    def __init__(self, objdump, path, backend):
        # An ARMv5 build holds newer instructions than its attributes admit.
        # QEMU names MIPS's registers as o32 does, and LoongArch's by number.
        options = {
            "arm": ["-marmv7"],
            "loongarch64": ["-Mnumeric"],
            "mips64": ["-Mgpr-names=32"],
        }.get(backend, [])
        text = output_of(objdump, "-d", "--no-show-raw-insn", *options, path)
        self.functions = {int(at, 16): name for at, name in re.findall(r"\n(\w+) <(\S+)>:", text)}
        self.listing = {
            int(address, 16): (mnemonic, operands)
            for address, mnemonic, operands in re.findall(
                r"^ *(\w+): *\t(\S+)[ \t]*(.*)", text, re.MULTILINE
            )
        }
        self.decoder = DECODERS[backend]
        self.decoded = dict(KERNEL_HELPERS) if backend == "arm" else {}

    def ranges_worth_tracing(self):
        starts = [*self.functions, 2**32]
        edges = [0]
        for start, end in pairwise(starts):
            if re.match(UNINTERESTING, self.functions[start]):
                edges += [start, end]
        pairs = zip(edges[::2], [*edges[1::2], 2**32], strict=True)
        return ",".join(f"{start:#x}..{end - 1:#x}" for start, end in pairs if start < end)

    def decode(self, address):
        if address not in self.decoded:
            self.decoded[address] = self.decoder(*self.listing[address])
        return self.decoded[address]


class Registers:
    """QEMU prints them as NAME=VALUE, or as x1/NAME VALUE."""

    def __init__(self, dump):
        self.dump = dump

    def get(self, name, default=None):
        value = re.search(rf"\b{name}(?: ?=| +)([0-9a-f]+)", self.dump)
        return int(value[1], 16) if value else default

    __getitem__ = get

    def in_row(self, prefix, number):
        """PowerPC's come four to a line, which is named for the first."""
        row = re.search(rf"{prefix}{number // 4 * 4:02} (.*)", self.dump)[1]
        return int(row.split()[number % 4], 16)


def follow_calls(program, places, trace):
    """Yields for each call a list of (address of the instruction, step)."""
    steps = None
    for entry in trace.split("Trace ")[1:]:
        address = int(entry.split("/", 2)[1], 16)
        function = program.functions.get(address)
        if function == "trace_begin":
            steps = []
        elif function == "trace_end":
            yield steps
            steps = None
        elif steps is not None and (decoded := program.decode(address)):
            if isinstance(decoded, str):
                steps.append((address, decoded))
                continue
            for name, locate in zip(decoded[::2], decoded[1::2], strict=True):
                target = locate(Registers(entry))
                steps += [(address, f"{place}:{name}") for place, span in places if target in span]


def main(objdump, driver, *qemu):
    lines = [line.split() for line in output_of(*qemu, driver, "describe").splitlines()]
    facts = {line[0]: line[1:] for line in lines}
    backend = facts["backend"][0]
    cpu = MAPPINGS[backend](facts["features"])
    restartable = facts["table"] == ["restartable"]
    calls = [line[1:] for line in lines if line[0] == "call"]
    places = [
        (line[1], range(int(line[2]), int(line[2]) + int(line[3])))
        for line in lines
        if line[0] == "place"
    ]
    program = Program(objdump, driver, backend)
    # QEMU 8 renamed the option, and ignores a variable that it does not know.
    os.environ.update(QEMU_SINGLESTEP="1", QEMU_ONE_INSN_PER_TB="1")
    tracing = ["-d", "exec,cpu,nochain", "-dfilter", program.ranges_worth_tracing()]
    paths = follow_calls(program, places, output_of(*qemu, *tracing, "-D", "/dev/stdout", driver))

    failures = 0
    fences = set()
    for call, path in zip(calls, paths, strict=True):
        name, effect, size, mechanism, model, failure_model = call
        if restartable and mechanism == "table" and effect != "load":
            mechanism = "restartable"
            path = [(at, step) for at, step in path if not re.match(RELAXED_LOOK, step)]
        wanted = pattern(cpu, name, effect, int(size), mechanism, int(model), int(failure_model))

        def holds(without=None, wanted=wanted, path=path):
            return re.fullmatch(wanted, " ".join(step for at, step in path if at != without))

        if not holds():
            failures += 1
            print(
                " ".join(call),
                "\n  executes:",
                *(step for _, step in path),
                "\n  expected:",
                wanted,
            )
        for fence in {at for at, step in path if ":" not in step}:
            fences.add(fence)
            if holds(without=fence):
                failures += 1
                print(" ".join(call), f"also passes without the fence at {fence:#x}")
    counts = f"{len(calls)} calls, {len(fences)} fences, {failures} differ from the mapping"
    print(f"# note: {facts['table'][0]}: {counts}")
    return failures != 0 or len(calls) < 1000


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
