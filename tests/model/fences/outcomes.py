"""Executions of the portable table's calls that C11, or the rules for __sync, forbid.

After n writes an object holds n. One word stands for it, since each read of any word must
give just the value that belongs to the reader's stamp.
"""

from functools import partial
from itertools import product

from memory import Access, Program
from protocol import fences_of_load, fences_of_write
from tables import ACQUIRE, RELAXED, RELEASE, SEQ_CST

FREE, OWNED, THIS_OBJECT = 0, 1, 1
STAGED = 10  # added to a value on the stage, to tell it from the 0 of a wiped one


class Calls:
    """The steps of each call on one CPU. `edit(place, fence)` may change the table's fences."""

    def __init__(self, cpu, inline_fences, edit=lambda _, fence: fence):
        self.cpu, self.inline_fences, self.edit = cpu, inline_fences, edit

    def edited(self, fences):
        return {place: self.edit(place, fence) for place, fence in fences.items()}

    def locked(self, name, order, steps):
        fences = self.edited(fences_of_write(self.cpu, order))
        owner = f"{name}.owner"
        claim = [Access("R", owner, FREE), Access("W", owner, OWNED, is_atomic=True)]
        leave = [*fences["before giving back"], Access("W", owner, FREE)]
        return claim + fences["after claiming"] + steps(fences) + leave

    def add(self, name, order, old, version=None, stages=True):
        """Without a reader, leaving out the stage saves trying every order of its writes."""
        even = 2 * old if version is None else version

        def steps(fences):
            staging = [
                Access("W", f"{name}.stage", STAGED + old),
                Access("W", f"{name}.target", THIS_OBJECT),
            ]
            return [
                Access("R", name, old),
                Access("R", f"{name}.version", even),
                *staging * stages,
                *fences["before odd"],
                Access("W", f"{name}.version", even + 1),
                *fences["after odd"],
                Access("W", name, old + 1),
                *fences["before even"],
                Access("W", f"{name}.version", even + 2),
                *fences["after even"],
                *[Access("W", f"{name}.stage", 0)] * stages,
            ]

        return self.locked(name, order, steps)

    def mismatch(self, name, order, value):
        return self.locked(name, order, lambda _: [Access("R", name, value)])

    def stamped(self, name, order, stamp, reads):
        fences = self.edited(fences_of_load(self.cpu, order))
        look = Access("R", f"{name}.version", stamp)
        return [look, *fences["after the stamp"], *reads, *fences["before the check"], look]

    def load(self, name, order, value, stamp=None):
        reads = [Access("R", f"{name}.owner", FREE), Access("R", name, value)]
        return self.stamped(name, order, 2 * value if stamp is None else stamp, reads)

    def late_load(self, name, value, stamp=None):
        """One that has met a writer is seq_cst, and minds no owner while the version is even."""
        stamp = 2 * value if stamp is None else stamp
        return self.stamped(name, SEQ_CST, stamp, [Access("R", name, value)])

    def load_from_stage(self, name, value, stamp=None):
        """None stands for a stage that is wiped."""
        staged = 0 if value is None else STAGED + value
        reads = [Access("R", f"{name}.target", THIS_OBJECT), Access("R", f"{name}.stage", staged)]
        return self.stamped(name, SEQ_CST, 2 * value + 1 if stamp is None else stamp, reads)

    def inline(self, kind, name, value):
        """A seq_cst access by a compiler's own code."""
        before, after = self.inline_fences[kind]
        return [*before, Access(kind, name, value), *after]


def lost_updates(calls):
    serial = {((0, 0), (1, 2)), ((1, 2), (0, 0))}
    for seen in set(product(product((0, 1), (0, 1, 2)), repeat=2)) - serial:
        yield Program([calls.add("x", RELAXED, old, version, False) for old, version in seen])


def wrong_loads(calls):
    writers = [calls.add("x", RELAXED, 0), calls.add("x", RELAXED, 1)]
    for stamp, value in product(range(5), (0, 1, 2, None)):
        if value == stamp // 2:
            continue
        if value is not None:
            yield Program([*writers, calls.load("x", RELAXED, value, stamp)])
        if stamp % 2:
            yield Program([*writers, calls.load_from_stage("x", value, stamp)])
        elif value is not None:
            yield Program([*writers, calls.late_load("x", value, stamp)])
    # A reader that missed the description would take the write for another object's.
    for_another = calls.stamped("x", SEQ_CST, 1, [Access("R", "x.target", 0)])
    yield Program([*writers, for_another])


def broken_hand_offs(calls):
    """Also through a relaxed update by a third thread, which continues the release sequence."""
    release = calls.add("x", RELEASE, 0)
    relaxed = calls.add("x", RELAXED, 1)
    acquirers = [
        [calls.load("x", ACQUIRE, 1)],
        [calls.late_load("x", 1)],
        [calls.add("x", ACQUIRE, 1)],
        [calls.mismatch("x", ACQUIRE, 1)],
        [calls.load("x", ACQUIRE, 2), relaxed],
        [calls.load_from_stage("x", 1), relaxed],
    ]
    write, stale, fresh = Access("W", "y", 1), Access("R", "y", 0), Access("R", "y", 1)
    for acquire, *others in acquirers:
        yield Program([[write, *release], [*acquire, stale], *others])
        yield Program([[fresh, *release], [*acquire, write], *others])
        yield Program([[write], [fresh, *release], [*acquire, stale], *others])


def leaky_barriers(calls):
    """A __sync call is a full barrier for plain accesses too."""
    fence = calls.cpu.fence(SEQ_CST)
    write, stale = Access("W", "y", 1), Access("R", "y", 0)
    add = calls.add("x", SEQ_CST, 0)
    mismatch = calls.mismatch("x", SEQ_CST, 0)
    yield Program([[*add, stale], [write, *fence, *calls.load("x", RELAXED, 0)]])
    yield Program([[write, *add], [*calls.add("x", RELAXED, 1), *fence, stale]])
    yield Program([[write, *mismatch], [*calls.add("x", RELAXED, 0), *fence, stale]])
    for call in add, mismatch:
        other = [Access("W", "z", 1), *fence, stale]
        yield Program([[write, *call, Access("R", "z", 0)], other])


def links(calls, name):
    """Yields each way for one access to come before another.

    That is whether the object is on the table, the two, any further thread, and final values.
    """
    read, write = (partial(calls.inline, kind, name) for kind in "RW")
    yield False, write(1), read(1), [], {}
    yield False, read(0), write(1), [], {}
    yield False, write(1), write(2), [], {name: 2}
    yield False, read(0), read(1), [write(1)], {}

    add = calls.add(name, SEQ_CST, 0, stages=False)
    yield True, add, calls.add(name, SEQ_CST, 1, stages=False), [], {}
    for before, after in (
        [calls.load(name, SEQ_CST, value) for value in (0, 1)],
        [calls.late_load(name, value) for value in (0, 1)],
        [calls.mismatch(name, SEQ_CST, value) for value in (0, 1)],
    ):
        yield True, add, after, [], {}
        yield True, before, add, [], {}
        yield True, before, after, [add], {}
    yield True, calls.load_from_stage(name, 0), calls.add(name, SEQ_CST, 0), [], {}


def cycles(calls, length):
    """Every cycle of seq_cst accesses through so many objects, with one or more on the table."""
    ways = [list(links(calls, name)) for name in "xyz"[:length]]
    for picks in product(range(len(ways[0])), repeat=length):
        if picks != min(picks[turn:] + picks[:turn] for turn in range(length)):
            continue
        chosen = (way[pick] for way, pick in zip(ways, picks, strict=True))
        on_table, firsts, seconds, others, lasts = zip(*chosen, strict=True)
        threads = [seconds[n - 1] + firsts[n] for n in range(length)]
        if any(on_table):
            last = {place: value for each in lasts for place, value in each.items()}
            yield Program(threads + [thread for each in others for thread in each], last)


def forbidden(calls, longest_cycle):
    for family in lost_updates, wrong_loads, broken_hand_offs, leaky_barriers:
        yield from ((family.__name__, program) for program in family(calls))
    for length in range(2, longest_cycle + 1):
        yield from ((f"cycle of {length}", program) for program in cycles(calls, length))
