"""Reads objdump's text: is an instruction a fence, or an access, and then to which address?

A decoder returns None, a fence's name, or for each access a name and a function from registers to
address. An access without ordering of its own is named read/MNEMONIC or write/MNEMONIC.
"""

import re
from operator import itemgetter


def aarch64(mnemonic, operands):
    if mnemonic in ("dmb", "dsb"):
        return f"{mnemonic}.{operands}"
    memory = re.search(r"\[(x\d+)(?:, (?:#(-?\w+)|[xw](\d+)(?:, \w+(?: #(\d))?)?))?\]", operands)
    if not memory or mnemonic == "prfm":
        return None
    base, offset, index, shift = memory.groups()

    def address(registers):
        scaled = registers[f"X{int(index):02}"] << int(shift or 0) if index else 0
        return registers[f"X{int(base[1:]):02}"] + int(offset or "0", 0) + scaled

    if re.fullmatch(r"(ld|st)(u?r(s?[bhw])?|p|1)[bd]?", mnemonic):
        return f"{'read' if mnemonic[0] == 'l' else 'write'}/{mnemonic}", address
    # A read into the zero register may pass a later fence.
    return re.sub("[bh]$", "", mnemonic) + (
        ".zr" if re.search(r"zr, \[", operands) else ""
    ), address


ARM_NUMBERS = {"sl": 10, "fp": 11, "ip": 12, "sp": 13, "lr": 14, "pc": 15} | {
    f"r{n}": n for n in range(15)
}


ARM_CONDITIONS = [
    "eq",
    "ne",
    "cs",
    "cc",
    "mi",
    "pl",
    "vs",
    "vc",
    "hi",
    "ls",
    "ge",
    "lt",
    "gt",
    "le",
]


def arm_executes(condition, status):
    n, z, c, v = (bool(status >> bit & 1) for bit in (31, 30, 29, 28))
    pair, negated = divmod(ARM_CONDITIONS.index(condition), 2)
    return (z, c, n, v, c and not z, n == v, n == v and not z)[pair] != negated


def arm(mnemonic, operands):
    if mnemonic == "dmb":
        return f"dmb.{operands}"
    if mnemonic == "mcr" and "cr7, cr10, {5}" in operands:
        return "cp15"
    mnemonic, condition = re.match(rf"(\w+?)({'|'.join(ARM_CONDITIONS)})?\b", mnemonic).groups()
    memory = re.search(r"\[(\w+)(?:, (?:#(-?\d+)|(\w+)(?:, lsl #(\d))?))?[^\]]*\]", operands)
    if re.match("v?(ldm|stm)", mnemonic):
        memory = re.match(r"(\w+)()()()", operands)
    if not memory or memory[1] not in ARM_NUMBERS or not re.match("v?(ld|st)", mnemonic):
        return None
    base, offset, index, shift = memory.groups()

    def address(registers):
        if condition and not arm_executes(condition, registers["PSR"]):
            return 0
        scaled = registers[f"R{ARM_NUMBERS[index]:02}"] << int(shift or 0) if index else 0
        # Only Arm state indexes from the program counter, which reads two instructions ahead.
        scaled += 8 * (base == "pc")
        return (registers[f"R{ARM_NUMBERS[base]:02}"] + int(offset or 0) + scaled) % 2**32

    if "rex" in mnemonic:
        return re.sub("[bh]$", "", mnemonic), address
    return f"{'read' if 'ld' in mnemonic[:3] else 'write'}/{mnemonic}", address


def loongarch(mnemonic, operands):
    if mnemonic == "dbar":
        return f"dbar.{int(operands, 0):#x}"
    if not re.match(r"(x?v|f)?(ld|st)|(ll|sc)\.|am", mnemonic):
        return None
    terms = operands.replace("$", "").split(", ")
    # SC.Q and the AM instructions have a second value where the others have their base.
    terms = terms[2:3] if re.match(r"sc\.q|am", mnemonic) else terms[1:3]

    def address(registers):
        return sum(int(term, 0) if term[0] in "-0123456789" else registers[term] for term in terms)

    if re.match(r"(ll|sc)\.|am", mnemonic):
        return re.sub(r"\.[wd]u?$", "", mnemonic), address
    return f"{'read' if 'ld' in mnemonic else 'write'}/{mnemonic}", address


def mips(mnemonic, operands):
    if mnemonic.startswith("sync"):
        return mnemonic.replace("_", ".") + operands
    memory = re.search(r"(-?\d+)\((\w+)\)", operands)
    if not memory or mnemonic == "pref":
        return None

    def address(registers):
        return registers[memory[2]] + int(memory[1])

    name = {"ll": "linked_load", "sc": "conditional_store"}.get(mnemonic.removesuffix("d"))
    return name or f"{'read' if mnemonic[0] == 'l' else 'write'}/{mnemonic}", address


def powerpc(mnemonic, operands):
    if mnemonic in ("hwsync", "lwsync", "isync", "eieio"):
        return mnemonic
    if not re.match(r"(l|st)(b|h|w|mw|f)|dcbz", mnemonic):
        return None
    displaced = re.search(r"(-?\d+)\((r?\d+)\)", operands)
    terms = [displaced[2]] if displaced else operands.split(",")[-2:]

    def address(registers):
        bases = (registers.in_row("GPR", int(term[1:])) for term in terms if term != "0")
        return (sum(bases) + (int(displaced[1]) if displaced else 0)) % 2**32

    name = {"lwarx": "linked_load", "stwcx.": "conditional_store"}.get(mnemonic)
    return name or f"{'read' if mnemonic[0] == 'l' else 'write'}/{mnemonic}", address


def riscv(mnemonic, operands):
    if mnemonic.startswith("fence"):
        return f"fence.{operands.replace(' ', '')}" if operands else mnemonic
    memory = re.search(r"(-?\w*)\((\w+)\)", operands)
    if not memory or mnemonic in ("jalr", "jr"):
        return None

    def address(registers):
        return registers[memory[2]] + int(memory[1] or "0", 0)

    if re.match(r"amo|lr\.|sc\.", mnemonic):
        return re.sub(r"\.[bhwd]\b", "", mnemonic), address
    return (
        f"{'read' if mnemonic.lstrip('f')[0] == 'l' else 'write'}/{mnemonic}",
        address,
    )


def x86(mnemonic, operands):
    # The assembler pads with prefixes that do nothing.
    while mnemonic in ("cs", "ds", "es", "ss", "data16") and operands:
        mnemonic, _, operands = operands.partition(" ")
        operands = operands.strip()
    if mnemonic == "lock":
        name, operands = operands.split(maxsplit=1)
        if re.search(r"\(%[er]sp\)", operands) and name == "orl":
            return "barrier"
        mnemonic = f"lock.{name}"
    if mnemonic.endswith("fence"):
        return mnemonic
    if string := re.search(r"movs.? +%ds:\(%(\w+)\),%es:\(%(\w+)\)", f"{mnemonic} {operands}"):
        source, target = (itemgetter(name.upper()) for name in string.groups())
        return "read/movs", source, "write/movs", target
    memory = re.search(r"(-?0x\w+)?\(%(\w+)(?:,%(\w+),(\d))?\)", operands)
    if not memory or mnemonic == "lea" or "nop" in mnemonic + operands or "prefetch" in mnemonic:
        return None
    offset, base, index, scale = memory.groups()

    def address(registers):
        if base == "rip":
            return int(re.search(r"# (\w+)", operands)[1], 16)
        scaled = registers.get(index.upper(), 0) * int(scale) if index else 0
        total = registers[base.upper()] + int(offset or "0", 16) + scaled
        return total % 2 ** (32 if base[0] == "e" else 64)

    if mnemonic.startswith("lock") or mnemonic == "xchg":
        return mnemonic, address
    is_last = not operands[memory.end() :].startswith(",")
    writes = is_last and not re.match("cmp|test|push|call|jmp|fild", mnemonic)
    return f"{'write' if writes else 'read'}/{mnemonic}", address


DECODERS = {
    "aarch64": aarch64,
    "arm": arm,
    "loongarch64": loongarch,
    "mips": mips,
    "mips64": mips,
    "powerpc": powerpc,
    "riscv64": riscv,
    "x86-64": x86,
    "i386": x86,
}
