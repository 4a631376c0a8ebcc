"""Where the portable table has fences.

expected.py holds the built library to these, and tests/model/fences/ shows that they are enough and
that none can go.
"""

from tables import ACQ_REL, ACQUIRE, RELEASE, SEQ_CST, releases


def fences_of_write(cpu, order):
    return {
        "after claiming": cpu.fence(ACQ_REL if releases(order) else ACQUIRE),
        "before odd": cpu.store_fence(),
        "after odd": cpu.store_fence(),
        "before even": cpu.store_fence(),
        "after even": cpu.store_fence(),
        "before giving back": cpu.fence(SEQ_CST if order == SEQ_CST else RELEASE),
    }


def fences_of_load(cpu, order):
    return {
        "after the stamp": cpu.fence(
            SEQ_CST if order == SEQ_CST and not cpu.total_store_order else ACQUIRE
        ),
        "before the check": cpu.fence(ACQUIRE),
    }
