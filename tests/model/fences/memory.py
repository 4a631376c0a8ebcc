"""Two axiomatic memory models, which say whether a CPU may make given accesses see given values.

One is for CPUs on which a store reaches all other threads at once, as RISC-V's RVWMO and MIPS's
"global ordering point" have it. The other is POWER's, where it need not, after "Herding cats"
(Alglave, Maranget and Tautschnig, 2014), whose names the relations have. Both leave out the
orderings that dependencies give, so they allow more than the CPUs do.

A relation is a list with a bit set of successors for each event.
"""

from functools import reduce
from itertools import permutations, product
from operator import or_
from typing import NamedTuple

EVERY_PAIR = ("RR", "RW", "WR", "WW")

# The pairs of an earlier and a later access that each fence orders.
ORDERS = {
    "hwsync": EVERY_PAIR,
    "lwsync": ("RR", "RW", "WW"),
    "sync": EVERY_PAIR,
    "sync.acquire": ("RR", "RW"),
    "sync.release": ("RW", "WW"),
    "fence.rw,rw": EVERY_PAIR,
    "fence.tso": ("RR", "RW", "WW"),
    "fence.r,rw": ("RR", "RW"),
    "fence.rw,w": ("RW", "WW"),
    "fence.w,w": ("WW",),
}


class Access(NamedTuple):
    """Every place starts as 0. An atomic write directly follows the read that it depends on."""

    kind: str
    place: str
    value: int
    is_atomic: bool = False


def union(*relations):
    return [reduce(or_, rows) for rows in zip(*relations, strict=True)]


def then(first, second):
    def successors(row):
        found = 0
        while row:
            lowest = row & -row
            found |= second[lowest.bit_length() - 1]
            row ^= lowest
        return found

    return [successors(row) for row in first]


def plus(relation):
    rows = list(relation)
    for middle, _ in enumerate(rows):
        bit, onward = 1 << middle, rows[middle]
        if onward:
            rows = [row | onward if row & bit else row for row in rows]
    return rows


def star(relation):
    return [row | 1 << event for event, row in enumerate(plus(relation))]


def is_irreflexive(relation):
    return not any(row >> event & 1 for event, row in enumerate(relation))


def is_acyclic(relation):
    return is_irreflexive(plus(relation))


class Program:
    """Each thread is a list of accesses and names of fences. `last` has some final values."""

    def __init__(self, threads, last=None):
        self.threads, self.last = threads, last or {}
        self.events, self.thread_of = [], []
        fenced, fully_fenced = [], []
        for number, thread in enumerate(threads):
            pending = {}
            for step in thread:
                if isinstance(step, str):
                    for pairs in pending.values():
                        pairs.add(ORDERS[step])
                    continue
                for earlier, fences in pending.items():
                    pair = (earlier, len(self.events))
                    if any(self.events[earlier].kind + step.kind in pairs for pairs in fences):
                        fenced.append(pair)
                    if EVERY_PAIR in fences:
                        fully_fenced.append(pair)
                pending[len(self.events)] = set()
                self.events.append(step)
                self.thread_of.append(number)
        self.fenced, self.fully_fenced = self.relation(fenced), self.relation(fully_fenced)
        self.writes = sum(1 << n for n, event in enumerate(self.events) if event.kind == "W")

    def relation(self, pairs):
        rows = [0] * len(self.events)
        for source, target in pairs:
            rows[source] |= 1 << target
        return rows

    def external(self, pairs):
        return self.relation((a, b) for a, b in pairs if self.thread_of[a] != self.thread_of[b])

    def histories_of(self, place):
        """Yields each (rfe, fre, co, com) that is sequentially consistent for this place alone."""
        own = [n for n, event in enumerate(self.events) if event.place == place]
        reads = [n for n in own if self.events[n].kind == "R"]
        in_order = [
            (a, b) for a in own for b in own if a < b and self.thread_of[a] == self.thread_of[b]
        ]
        for order in permutations(n for n in own if self.events[n].kind == "W"):
            values = [0, *(self.events[n].value for n in order)]
            co = [(a, b) for i, a in enumerate(order) for b in order[i + 1 :]]
            if values[-1] != self.last.get(place, values[-1]) or any(
                (b, a) in co for a, b in in_order
            ):
                continue
            # For each read, how many of the writes it comes after.
            choices = [
                [i for i, value in enumerate(values) if value == self.events[n].value]
                for n in reads
            ]
            for choice in product(*choices):
                seen = dict(zip(reads, choice, strict=True))
                if any(self.events[n].is_atomic and seen[n - 1] != i for i, n in enumerate(order)):
                    continue
                rf = [(order[i - 1], n) for n, i in seen.items() if i]
                fr = [(n, later) for n, i in seen.items() for later in order[i:]]
                com = self.relation(rf + fr + co)
                if is_acyclic(union(com, self.relation(in_order))):
                    yield self.external(rf), self.external(fr), self.relation(co), com

    def multi_copy_atomic(self, rfe, fre, co, _):
        return is_acyclic(union(self.fenced, rfe, fre, co))

    def power(self, rfe, fre, co, com):
        hb = union(self.fenced, rfe)
        if not is_acyclic(hb):
            return False
        hb = star(hb)
        base = then(union(self.fenced, then(rfe, self.fenced)), hb)
        between_writes = [
            row & self.writes if self.writes >> n & 1 else 0 for n, row in enumerate(base)
        ]
        strong = then(then(then(star(com), star(base)), self.fully_fenced), hb)
        prop = union(between_writes, strong)
        return is_acyclic(union(co, prop)) and is_irreflexive(then(then(fre, prop), hb))

    def is_allowed(self, model):
        places = sorted({event.place for event in self.events})
        histories = sorted((list(self.histories_of(place)) for place in places), key=len)

        # More edges never mend a cycle, so a partial execution that fails can be dropped.
        def extends(relations, rest):
            if rest and len(rest[0]) > 1 and not model(self, *relations):
                return False
            if not rest:
                return model(self, *relations)
            return any(extends(list(map(union, relations, more)), rest[1:]) for more in rest[0])

        return extends([self.relation([])] * 4, histories)
