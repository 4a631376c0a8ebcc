"""What a call must execute, built from an architecture's mapping and the table's protocol."""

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
    width = 1 << size.bit_length()
    if effect == "load":
        return native(cpu, "load", width, order)
    guess = at("object", GUESS)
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


def table(cpu, effect, order):
    def load(place, load_order):
        return at(place, cpu.load(cpu.word, load_order))

    def release(place):
        return at(place, cpu.store(cpu.word, RELEASE))

    full_fence = when(not cpu.total_store_order, *cpu.fence(SEQ_CST))
    laps = cpu.word == 4
    if effect in ("load", "interrupting"):
        stamp = when(laps, *load("laps", ACQUIRE)) + load("sequence", ACQUIRE)
        steps = when(order == SEQ_CST, *full_fence) + stamp + load("owner", RELAXED)
        if effect == "load":
            steps += any_of("object:read")
        else:
            steps += load("owner", RELAXED) + stamp + load("owner", RELAXED) + any_of("stage:read")
        steps += cpu.fence(ACQUIRE) + load("sequence", ACQUIRE if laps else RELAXED)
        return steps + when(laps, *load("laps", RELAXED))

    steps = load("forks", RELAXED) + at("owner", cpu.cas(cpu.word, ACQUIRE, True)) + full_fence
    if effect == "mismatch":
        steps += any_of("object:read")
    else:
        steps += any_of("object:read", "stage:write", "sequence:read")
        steps += release("sequence") + cpu.store_fence()
        steps += any_of("object:write", "stage:read", "sequence:read") + release("sequence")
        steps += cpu.store_fence() + any_of("stage:write")
    return steps + release("owner") + full_fence + any_of("waiters:read")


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
        turn = acquire("sequence")
        copy = turn + cpu.fence(ACQUIRE) + store_fence + any_of("object:write")
        describe = store_fence + any_of("stage:write")
        evict = 2 * at("owner", cpu.cas(16, ACQUIRE, True)) + full_fence
        steps = acquire("forks") + (claim if effect == "job" else evict)
        steps += turn + describe + commit("sequence")
        steps += copy + commit("stage") + copy + commit("sequence")
        steps += turn + acquire("sequence") + describe + commit("owner")
        return steps + acquire("sequence") + cpu.fence(SEQ_CST)

    copy = any_of("object:read" if effect == "mismatch" else "object:write")
    write = any_of("stage:write") + store_fence + ["sequence:write/\\S+"] + store_fence
    write = " ".join(write + copy + release("sequence") + release("owner") + full_fence)
    # With the old value in registers, a mismatch only gives the slot back.
    ending = f"({write}|owner:write/movq)" if effect == "mismatch" and not weak else write
    reads = when(effect != "store", *any_of("object:read"))
    return claim + acquire("sequence") + reads + [ending]


def pattern(cpu, name, effect, size, mechanism, model, failure_model):
    order = order_of("load" if effect == "interrupting" else effect, model, failure_model)
    fence = when(model == SYNC and not cpu.total_store_order, *cpu.fence(SEQ_CST))
    if fence:
        order = RELAXED
    if mechanism == "restartable":
        steps = restartable(cpu, effect)
    elif mechanism != "table":
        steps = (native if mechanism == "native" else widened)(cpu, effect, size, order)
    elif name == "generic" or effect in ("load", "store", "match", "mismatch"):
        steps = table(cpu, effect, order)
    else:
        steps = table(cpu, "load", RELAXED) + table(cpu, "match", order)
    return " ".join(fence + steps + fence)
