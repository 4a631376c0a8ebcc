"""Usage: check.py CPU

The portable table's fences forbid every wrong outcome, and without any one of them, or with a
lighter one for seq_cst, some outcome is allowed.
"""

import sys

from memory import Program
from outcomes import Calls, forbidden
from protocol import fences_of_load, fences_of_write
from tables import ACQ_REL, MAPPINGS, RELAXED, SEQ_CST

# The model, and the fences around the lightest seq_cst load and store that compilers emit.
# MIPS gets the weaker model too, since its manual is doubted.
CPUS = {
    "powerpc": (Program.power, {"R": (["hwsync"], ["lwsync"]), "W": (["hwsync"], [])}),
    "mips": (Program.power, {"R": ([], ["sync"]), "W": (["sync"], ["sync"])}),
    "riscv64": (
        Program.multi_copy_atomic,
        {"R": (["fence.rw,rw"], ["fence.r,rw"]), "W": (["fence.rw,w"], [])},
    ),
}


def main(name):
    cpu = MAPPINGS[name]([])
    model, inline_fences = CPUS[name]
    failures = 0

    def report(holds, what):
        nonlocal failures
        failures += not holds
        print(f"{'ok' if holds else 'not ok'}: {name}: {what}")

    def first_allowed(longest_cycle, *edit):
        outcomes = forbidden(Calls(cpu, inline_fences, *edit), longest_cycle)
        return next(((kind, each) for kind, each in outcomes if each.is_allowed(model)), None)

    wrong = first_allowed(3)
    count = sum(1 for _ in forbidden(Calls(cpu, inline_fences), 3))
    report(not wrong and count > 1000, f"all {count} wrong outcomes are forbidden")
    if wrong:
        print(f"# {wrong[0]}:", *wrong[1].threads, sep="\n# ")

    def report_need(place, replacement, what):
        def edit(at, fence):
            return replacement(fence) if at == place else fence

        wrong = first_allowed(2, edit)
        report(wrong, f"{what}: {wrong[0] if wrong else 'nothing goes wrong'}")

    for place in fences_of_write(cpu, RELAXED) | fences_of_load(cpu, RELAXED):
        report_need(place, lambda _: [], f"without the fence {place}")
    lighter = cpu.fence(ACQ_REL) if name != "mips" else ["sync.acquire", "sync.release"]
    for place in "before giving back", "after the stamp":
        report_need(
            place,
            lambda fence: lighter if fence == cpu.fence(SEQ_CST) else fence,
            f"with a lighter fence {place}",
        )
    return failures != 0


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
