"""Usage: report.py TARGET DRIVER PEERS_DRIVER QEMU [QEMU OPTION...]

Prints what the calls for the widest integer cost, beside GCC's, and fails if any call is past its
limit. TARGET is a key of LIMITS, or starts with arm64, where GCC's costs are the limits.
Each driver finds its own library.
"""

import re
import sys
from typing import NamedTuple

from counting import RELAXED, SEQ_CST, Call, Cost, costs_of


class Limits(NamedTuple):
    """For every sized call of the widest integer, at every order."""

    load: Cost
    write: Cost
    is_lock_free: Cost = Cost(20, 0, 0, 0)
    full_barriers_if_relaxed: int = 0


def on_the_table(load, write):
    return Limits(Cost(load, 2, 1, 0), Cost(write, 6, 1, 0))


# Debian's assembler adds a SYNC before the claim, and a release is a full one.
MIPS = Limits(Cost(50, 2, 1, 0), Cost(85, 7, 3, 0), full_barriers_if_relaxed=2)

LIMITS = {
    "mipsel": MIPS,
    "mips64el": MIPS,
    "powerpc": on_the_table(50, 85),
    "riscv64": on_the_table(40, 100),
    "m68k": on_the_table(45, 100),
    "armel-v5": Limits(Cost(32, 0, 0, 1), Cost(45, 0, 0, 1)),
    "armel-v7": Limits(Cost(32, 2, 2, 0), Cost(45, 2, 2, 0)),
    "armhf": Limits(Cost(16, 2, 2, 0), Cost(45, 2, 2, 0)),
    "i386": Limits(Cost(14, 0, 0, 0), Cost(45, 1, 1, 0), full_barriers_if_relaxed=1),
}


def exceeds(cost, limit):
    return any(part > most for part, most in zip(cost, limit, strict=True))


def past_limits(limits, costs):
    for call, cost in costs.items():
        if exceeds(cost, getattr(limits, call.kind)):
            yield f"{call} costs {cost}, and may cost {getattr(limits, call.kind)}"
        if call.order == RELAXED and cost.full_barriers > limits.full_barriers_if_relaxed:
            yield f"{call} has {cost.full_barriers} full barriers"


# Four instructions test a word for the address and the CPU, and a fifth may branch on a feature.
ARM64_TEST = 5


def past_the_peer(ours, peers):
    """For every 16-byte call that GCC's library has, generic ones included."""
    for call, cost in ours.items():
        if call.size != 16 or re.search("sync|max|min", call.name):
            continue
        if call in peers:
            limit, spare = peers[call], ARM64_TEST
        else:
            # GCC's is broken, so the limit is its other form, and two instructions for the result.
            name = f"fetch_{call.name.removesuffix('_fetch')}"
            limit, spare = peers[call._replace(name=name)], ARM64_TEST + 2
        limit = limit._replace(instructions=limit.instructions + spare)
        if exceeds(cost, limit):
            yield f"{call} costs {cost}, and may cost {limit}"


def described(cost):
    notes = [
        f"{count} {name}"
        for count, name in (
            (cost.full_barriers, "full"),
            (cost.barriers - cost.full_barriers, "light"),
            (cost.helpers, "helper"),
        )
        if count
    ]
    return f"{cost.instructions} ({', '.join(notes)})".removesuffix(" ()")


def main(target, driver, peers_driver, *qemu):
    ours, peers = costs_of(qemu, driver), costs_of(qemu, peers_driver)
    width = max(call.size for call in ours if call.name == "load")
    widest = {
        call: cost
        for call, cost in ours.items()
        if call.size == width and not call.name.startswith("generic")
    }

    def row(title, call):
        print(f"# note: {target}: {title:<21}{described(ours[call]):<24}{described(peers[call])}")

    print(f"# note: {target}: {f'{width} bytes':<21}{'atomrt':<24}GCC")
    for order, order_name in (SEQ_CST, "seq_cst"), (RELAXED, "relaxed"):
        for name in "load", "store", "exchange", "fetch_add", "cas":
            row(f"{order_name} {name}", Call(name, width, order, False))
    row("is_lock_free", Call("is_lock_free", width, SEQ_CST, False))
    for name in "load", "store", "cas":
        row(f"24-byte {name}", Call(f"generic_{name}", 24, SEQ_CST, False))
    for kind in "load", "write":
        dearest = max(cost for call, cost in widest.items() if call.kind == kind)
        print(f"# note: {target}: {f'dearest {kind}':<21}{described(dearest)}")

    is_arm64 = target.startswith("arm64")
    failures = list(past_the_peer(ours, peers) if is_arm64 else past_limits(LIMITS[target], widest))
    print(*(f"{failure}\n" for failure in failures), sep="", end="")
    return bool(failures) or len(widest) < 100


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
