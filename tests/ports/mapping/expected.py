"""What a call must execute, built from an architecture's mapping and the table's protocol."""

from protocol import fences_of_load, fences_of_write
from tables import ACQ_REL, ACQUIRE, GUESS, RELAXED, RELEASE, SEQ_CST, acquires, releases, when

ORDERS = {0: RELAXED, 1: ACQUIRE, 2: ACQUIRE, 3: RELEASE, 4: ACQ_REL}
SYNC = -1


def order_of(effect, model, failure_model=0):
    order = ORDERS.get(model, SEQ_CST)
    valid = {"load": (RELAXED, ACQUIRE), "store": (RELAXED, RELEASE)}.get(effect, ORDERS.values())
    failure = ORDERS.get(failure_model, SEQ_CST)
    if order not in valid or failure == SEQ_CST:
        return SEQ_CST
    if failure == ACQUIRE:
        return ACQ_REL if releases(order) else ACQUIRE
    return order


def at(place, steps):
    return [step.replace("@", f"{place}:") for step in steps]


def native(cpu, effect, width, order):
    if effect == "fence":
        return cpu.fence(order)
    if effect in ("load", "store"):
        return at("object", getattr(cpu, effect)(width, order))
    if effect in ("match", "mismatch"):
        return at("object", cpu.cas(width, order, effect == "match"))
    return at("object", cpu.update(effect, width, order))


def widened(cpu, effect, size, order):
    width = 4 if size <= 4 else 1 << size.bit_length()
    if effect == "load":
        return native(cpu, "load", width, order)
    guess = native(cpu, "load", width, RELAXED) if cpu.rare_widths else at("object", GUESS)
    # A mismatch ends at a load, which must then have the order of a failed comparison.
    failure = SEQ_CST if order == SEQ_CST else ACQUIRE if acquires(order) else RELAXED
    load = native(cpu, "load", width, failure)
    compares_a_guess = cpu.total_store_order and width == 16
    if effect == "mismatch":
        return when(compares_a_guess, *guess) + load
    start = load if effect == "match" and not compares_a_guess else guess
    return start + native(cpu, "match", width, order)


def any_of(*accesses):
    one = f"({'|'.join(accesses)})/\\S+"
    return [f"({one} )*{one}"]


def table_load(cpu, effect, order):
    def relaxed(place):
        return at(place, cpu.load(cpu.word, RELAXED))

    laps = when(cpu.word == 4, *relaxed("laps"))
    fences = fences_of_load(cpu, order)
    full_fence = fences_of_load(cpu, SEQ_CST)["after the stamp"]
    ordered_stamp = laps + relaxed("version") + full_fence
    # Where the CPU has an acquiring load, that stands for the lighter fence.
    acquired_stamp = laps + at("version", cpu.load(cpu.word, ACQUIRE))
    steps = (ordered_stamp if order == SEQ_CST else acquired_stamp) + relaxed("owner")
    if effect == "load":
        steps += any_of("object:read")
    else:
        # The first look at the job decides how long to back off.
        steps += any_of("stage:read") + relaxed("owner") + ordered_stamp + any_of("stage:read")
    return steps + fences["before the check"] + relaxed("version") + laps


def table_write(cpu, effect, size, order):
    def store(place):
        return at(place, cpu.store(cpu.word, RELAXED))

    fences = fences_of_write(cpu, order)
    steps = at("gate", cpu.load(cpu.word, RELAXED)) + at("owner", cpu.cas(cpu.word, RELAXED, True))
    steps += fences["after claiming"]
    if effect == "mismatch":
        steps += any_of("object:read")
    else:
        steps += any_of("object:read", "stage:write", "version:read")
        steps += fences["before odd"] + store("version") + fences["after odd"]
        if cpu.is_loaded_inline(size):
            steps += at("object", cpu.store(size, RELAXED))
        else:
            steps += any_of("object:write", "stage:read", "version:read")
        steps += fences["before even"] + store("version") + fences["after even"]
        steps += any_of("stage:write")
    return steps + fences["before giving back"] + store("owner") + any_of("waiters:read")


def restartable(cpu, effect):
    weak = not cpu.total_store_order

    def acquire(place):
        return when(weak, f"{place}:ldar")

    def release(place):
        return [f"{place}:stlr" if weak else f"{place}:write/\\S+"]

    store_fence = when(weak, *cpu.store_fence())
    full_fence = when(weak, *cpu.fence(SEQ_CST))

    def commit(place):
        return [*full_fence, f"{place}:write/\\S+"]

    claim = at("owner", cpu.cas(8, ACQUIRE, True)) + full_fence
    if effect in ("job", "evicting"):
        turn = acquire("version")
        copy = turn + cpu.fence(ACQUIRE) + store_fence + any_of("object:write")
        describe = store_fence + any_of("stage:write")
        evict = 2 * at("owner", cpu.cas(16, ACQUIRE, True)) + full_fence
        steps = acquire("gate") + (claim if effect == "job" else evict)
        steps += turn + describe + commit("version")
        steps += copy + commit("stage") + copy + commit("version")
        steps += turn + acquire("version") + describe + commit("owner")
        return steps + acquire("version") + cpu.fence(SEQ_CST)

    copy = any_of("object:read" if effect == "mismatch" else "object:write")
    write = any_of("stage:write") + store_fence + ["version:write/\\S+"] + store_fence
    write = " ".join(write + copy + release("version") + release("owner") + full_fence)
    # With the old value in registers, a mismatch only gives the slot back.
    ending = f"({write}|owner:write/movq)" if effect == "mismatch" and not weak else write
    reads = when(effect != "store", *any_of("object:read"))
    return claim + acquire("version") + reads + [ending]


def in_word(cpu, effect, order):
    return at("object", GUESS + cpu.cas(4, order, effect != "mismatch"))


def pattern(cpu, name, effect, size, mechanism, model, failure_model):
    is_load = effect in ("load", "interrupting")
    order = order_of("load" if is_load else effect, model, failure_model)
    widest = 2 * cpu.word
    if mechanism == "restartable":
        return " ".join(restartable(cpu, effect))
    if mechanism == "table" and is_load:
        return " ".join(table_load(cpu, effect, order))

    is_barrier = cpu.seq_cst_is_barrier or (mechanism == "table" and not cpu.detects_pairs)
    fence = when(model == SYNC and not is_barrier, *cpu.fence(SEQ_CST))
    if fence:
        order = RELAXED
    if mechanism == "table":
        # Only the routines for integers heed the order, and x86 never reads that of an update.
        heeds_order = size == widest and (effect == "store" or not cpu.total_store_order)
        steps = table_write(cpu, effect, size, order if heeds_order else SEQ_CST)
    elif routine := cpu.routine(name, effect, size, order):
        steps = at("object", routine)
    elif name == "generic" and (mechanism == "widened" or size in cpu.rare_widths):
        steps = widened(cpu, effect, size, order)
    elif effect not in ("load", "store", "fence") and cpu.is_rare(effect, size):
        steps = in_word(cpu, effect, order)
    elif effect == "load" and name != "generic":
        steps = at("object", cpu.sized_load(size, order))
    else:
        steps = native(cpu, effect, size, order)
    return " ".join(fence + steps + fence)
