"""Each architecture's mapping from C11 operations to instructions, as regular expressions.

Methods return a list of steps. "@" stands for the place accessed.
"""

RELAXED, ACQUIRE, RELEASE, ACQ_REL, SEQ_CST = (
    "relaxed",
    "acquire",
    "release",
    "acq_rel",
    "seq_cst",
)

# The first guess of a compare-and-swap loop may be read in any way.
GUESS = [r"(@read/\S+ )*@read/\S+"]


def acquires(order):
    return order in (ACQUIRE, ACQ_REL, SEQ_CST)


def releases(order):
    return order in (RELEASE, ACQ_REL, SEQ_CST)


def when(condition, *steps):
    return list(steps) if condition else []


class Mapping:
    word = 8
    total_store_order = False
    seq_cst_is_barrier = False
    rare_widths = ()
    # Then a __sync call fences before it knows that the table will serve it.
    detects_pairs = False

    def __init__(self, features):
        self.features = features

    def sized_load(self, width, order):
        return self.load(width, order)

    def is_loaded_inline(self, size):
        """Whether programs load an object of this size themselves, though it is on the table."""
        return False

    def routine(self, name, effect, width, order):
        """The steps of a call that is written in assembly, if they differ from the rest."""
        return None

    def update(self, effect, width, order):
        return GUESS + self.cas(width, order, True)

    def store_fence(self):
        return self.fence(RELEASE)

    def is_rare(self, effect, width):
        """Whether the library serves the call through the word around the object."""
        return width in self.rare_widths and (width < 4 or effect not in ("match", "mismatch"))


class AArch64(Mapping):
    """Arm's atomics ABI, atomicsabi64."""

    @staticmethod
    def letters(order):
        return "a" * acquires(order), "l" * releases(order)

    def fence(self, order):
        return {RELAXED: [], ACQUIRE: ["dmb.ishld"]}.get(order, ["dmb.ish"])

    def store_fence(self):
        return ["dmb.ishst"]

    def load(self, width, order):
        if width < 16:
            return ["@read/ldr[bh]?" if order == RELAXED else "@ldar"]
        if "lse2" not in self.features:
            return self.cas(16, RELAXED if order == RELAXED else ACQUIRE, False)
        return when(order == SEQ_CST, "@ldar") + ["@read/ldp"] + when(order != RELAXED, "dmb.ishld")

    def store(self, width, order):
        if width < 16:
            return ["@write/str[bh]?" if order == RELAXED else "@stlr"]
        if "lse2" not in self.features:
            return self.update("swap", 16, order)
        return (
            when(order != RELAXED, "dmb.ish") + ["@write/stp"] + when(order == SEQ_CST, "dmb.ish")
        )

    def cas(self, width, order, matches):
        acquire, release = self.letters(order)
        if "lse" in self.features:
            return [f"@cas{'p' * (width == 16)}{acquire}{release}"]
        if width == 16:
            return self.exclusive_pair(order)
        return [f"@ld{acquire}xr"] + when(matches, f"@st{release}xr")

    def update(self, effect, width, order):
        if (width == 16 and not self.updates_pairs(effect)) or effect in ("nand", "extremum"):
            return super().update(effect, width, order)
        if "lse" not in self.features:
            return self.cas(width, order, True)
        name = {"swap": "swp", "and": "ldclr", "or": "ldset", "xor": "ldeor"}.get(effect, "ldadd")
        return [f"@{name}{'p' * (width == 16)}{''.join(self.letters(order))}"]

    def updates_pairs(self, effect):
        return "lse128" in self.features and effect in ("swap", "and", "or")

    def exclusive_pair(self, order):
        acquire, release = self.letters(order)
        return [f"@ld{acquire}xp", f"@st{release}xp"]

    def routine(self, name, effect, width, order):
        if width < 16 or name.startswith("sync") or effect in ("extremum", "match", "mismatch"):
            return None
        if effect == "load":
            if "lse2" in self.features:
                return None
            return self.exclusive_pair(RELAXED if order == RELAXED else ACQUIRE)
        if effect == "store":
            if order == RELAXED and "lse2" in self.features:
                return None
            # As with STLR, a release is enough for seq_cst.
            return self.exclusive_pair(RELAXED if order == RELAXED else RELEASE)
        # An update may be stronger than it need be, but only where GCC's is.
        has_acquire = effect == "swap" or self.updates_pairs(effect)
        if order != RELAXED and not (order == ACQUIRE and has_acquire):
            order = ACQ_REL
        if self.updates_pairs(effect):
            return self.update(effect, width, order)
        return self.exclusive_pair(order)


class Arm(Mapping):
    """A barrier before a release, after an acquire, and on both sides for seq_cst.

    The kernel's compare-and-swap has both barriers itself. Linux runs the CPUs that need it singly,
    so there a narrow load or mismatch may go without the first.
    """

    word = 4
    seq_cst_is_barrier = True

    def __init__(self, features):
        # Only builds for CPUs before v7 have features to report.
        super().__init__(features or ["exclusives", "dmb"])
        self.exclusives = "exclusives" in self.features
        self.rare_widths = (1, 2) if features else ()

    def is_rare(self, effect, width):
        for_bools = width == 1 and effect in ("swap", "match", "mismatch")
        return super().is_rare(effect, width) and not for_bools

    def fence(self, order):
        name = (
            "dmb.ish" if "dmb" in self.features else "cp15" if self.exclusives else "kernel.barrier"
        )
        return when(order != RELAXED, name)

    def fenced(self, order, steps):
        barrier = self.fence(SEQ_CST)
        return when(releases(order), *barrier) + steps + when(acquires(order), *barrier)

    def load(self, width, order):
        if width < 8:
            return self.fenced(order, ["@read/ldr[bh]?"])
        return self.fenced(order, ["@ldrexd"]) if self.exclusives else self.cas(8, order, False)

    def sized_load(self, width, order):
        return self.load(width, order if self.exclusives or order == RELAXED else ACQUIRE)

    def store(self, width, order):
        if width < 8:
            return self.fenced(order, ["@write/str[bh]?"])
        return self.update("swap", 8, order)

    def cas(self, width, order, matches):
        if self.exclusives:
            size = "d" * (width == 8)
            return self.fenced(order, [f"@ldrex{size}"] + when(matches, f"@strex{size}"))
        if width == 8:
            return [*GUESS, "kernel.cmpxchg64"]
        return ["@read/ldr", "kernel.cmpxchg" if matches else "kernel.barrier"]

    def update(self, effect, width, order):
        return when(width < 8 and effect == "extremum", *GUESS) + self.cas(width, order, True)


class LoongArch(Mapping):
    """Up to 8 bytes, what Clang inlines, since it builds the library here. At 16, what GCC does.

    DBAR's hints 0x10, 0x11, 0x12, 0x14 and 0x18 order everything, all before reads, all before
    writes, reads before all and writes before all. 0x700 orders reads of one place. A successful
    LL and SC is seq_cst, as is an AM instruction with _DB.
    """

    detects_pairs = True

    def fence(self, order):
        hint = {ACQUIRE: "0x14", RELEASE: "0x12"}.get(order, "0x10")
        return when(order != RELAXED, f"dbar.{hint}")

    def after_read(self, order):
        return ["dbar.0x14" if acquires(order) else "dbar.0x700"]

    def load(self, width, order):
        if width < 16:
            return [r"@read/ld\S+"] + self.fence(order)
        return when(order == SEQ_CST, "dbar.0x11") + ["@read/vld"] + self.after_read(order)

    def store(self, width, order):
        if width == 16:
            before = when(order != RELAXED, "dbar.0x12")
            return before + ["@write/vst"] + when(order == SEQ_CST, "dbar.0x18")
        if width >= 4 and order != RELAXED:
            return ["@amswap_db"]
        before = when(order != RELAXED, *self.fence(order))
        return before + [r"@write/st\S+"] + when(order == SEQ_CST, *self.fence(order))

    def cas(self, width, order, matches):
        if width < 16:
            return ["@ll"] + (["@sc"] if matches else self.after_read(order))
        # The halves may be from different values, so only a load can confirm a mismatch.
        ending = ["@sc.q"] if matches else self.load(16, order)
        return ["@ll", "dbar.0x700", "@read/ld.d"] + ending

    def update(self, effect, width, order):
        if width == 16 or effect == "extremum":
            return super().update(effect, width, order)
        if effect == "nand" or (width < 4 and effect in ("swap", "add", "sub")):
            return self.cas(width, order, True)
        return [f"@am{'add' if effect == 'sub' else effect}{'_db' * (order != RELAXED)}"]

    def is_loaded_inline(self, size):
        return size == 16 and "lsx" in self.features


class Fenced(Mapping):
    """Plain accesses and loops of linked loads and conditional stores, between fences."""

    word = 4
    seq_cst_is_barrier = True
    rare_widths = (1, 2, 4)

    def before(self, order):
        return self.fence(order if order == SEQ_CST else RELEASE if releases(order) else RELAXED)

    def after(self, order):
        if order == SEQ_CST and self.seq_cst_is_barrier:
            return self.fence(SEQ_CST)
        return self.fence(ACQUIRE if acquires(order) else RELAXED)

    def load(self, width, order):
        return self.before(order) + [r"@read/\S+"] + self.after(order)

    def store(self, width, order):
        after = when(self.seq_cst_is_barrier, *self.after(order))
        return self.before(order) + [r"@write/\S+"] + after

    def cas(self, width, order, matches):
        steps = ["@linked_load"] + when(matches, "@conditional_store")
        return self.before(order) + steps + self.after(order)


class Mips(Fenced):
    """SYNC before a release and after a seq_cst access, as compilers have it.

    The manual's SYNC_ACQUIRE orders earlier loads before all later accesses, and its SYNC_RELEASE
    all earlier accesses before later stores.
    """

    def fence(self, order):
        return {RELAXED: [], ACQUIRE: ["sync.acquire"]}.get(order, ["sync"])

    def store_fence(self):
        return ["sync.release"]

    def cas(self, width, order, matches):
        if width >= 4:
            return super().cas(width, order, matches)
        steps = GUESS + when(matches, "@linked_load", "@conditional_store")
        return self.before(order) + steps + self.after(order)


class Mips64(Mips):
    word = 8
    rare_widths = ()


class PowerPC(Fenced):
    """The leading-sync mapping. The trailing SYNC of seq_cst is for the __sync names."""

    def fence(self, order):
        return {RELAXED: [], SEQ_CST: ["hwsync"]}.get(order, ["lwsync"])


class RiscV(Mapping):
    """The psABI's A6S mapping."""

    def fence(self, order):
        names = {ACQUIRE: "r,rw", RELEASE: "rw,w", ACQ_REL: "tso", SEQ_CST: "rw,rw"}
        return when(order != RELAXED, f"fence.{names.get(order)}")

    def store_fence(self):
        return ["fence.w,w"]

    def load(self, width, order):
        before = when(order == SEQ_CST, "fence.rw,rw")
        return before + ["@read/l[bhwd]u?"] + when(order != RELAXED, "fence.r,rw")

    def store(self, width, order):
        before = when(order != RELAXED, "fence.rw,w")
        return before + ["@write/s[bhwd]"] + when(order == SEQ_CST, "fence.rw,rw")

    def has_amos(self, width):
        return width >= 4 or "zabha" in self.features

    @staticmethod
    def amo(name, order):
        bits = "aq" * acquires(order) + "rl" * releases(order)
        return [f"@amo{name}{'.' * bool(bits)}{bits}"]

    def cas(self, width, order, matches):
        if "zacas" in self.features and self.has_amos(width):
            return when(order == SEQ_CST, "fence.rw,rw") + self.amo("cas", order)
        return self.reserved(order, matches)

    def reserved(self, order, matches):
        reserve = ".aqrl" if order == SEQ_CST else ".aq" * acquires(order)
        return [f"@lr{reserve}"] + when(matches, f"@sc{'.rl' * releases(order)}")

    def update(self, effect, width, order):
        if effect in ("nand", "extremum"):
            return super().update(effect, width, order)
        if not self.has_amos(width) and effect in ("swap", "add", "sub"):
            return self.reserved(order, True)
        return self.amo("add" if effect == "sub" else effect, order)


class X86(Mapping):
    """Only a seq_cst store or fence pays for a barrier."""

    total_store_order = True
    seq_cst_is_barrier = True
    pair_load, pair_store = "@read/movdqa", "@write/movdqa"

    def moves_pairs(self):
        return "atomic-vector-moves" in self.features

    def fence(self, order):
        return when(order == SEQ_CST, "barrier")

    def load(self, width, order):
        if width <= self.word:
            return ["@read/mov(z[bw]l)?"]
        return [self.pair_load] if self.moves_pairs() else self.cas(width, order, False)

    def store(self, width, order):
        if width <= self.word:
            return ["@xchg" if order == SEQ_CST else "@write/mov"]
        if self.moves_pairs():
            return [self.pair_store] + self.fence(order)
        return self.update("swap", width, order)

    def cas(self, width, order, matches):
        return [f"@lock.cmpxchg{f'{width}b' * (width > self.word)}"]

    def update(self, effect, width, order):
        if width <= self.word and effect in ("swap", "add", "sub"):
            return ["@xchg" if effect == "swap" else "@lock.xadd"]
        return super().update(effect, width, order)


class I386(X86):
    word = 4
    pair_load, pair_store = "@read/fildll", "@write/fistpll"

    def moves_pairs(self):
        return True


MAPPINGS = {
    "aarch64": AArch64,
    "arm": Arm,
    "loongarch64": LoongArch,
    "mips": Mips,
    "mips64": Mips64,
    "powerpc": PowerPC,
    "riscv64": RiscV,
    "x86-64": X86,
    "i386": I386,
}
