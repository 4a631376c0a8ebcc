#!/usr/bin/env python3
"""Usage: nvdisasm -c FILE.cubin | held.py warp|plain

Finds what the holder of a lock waits for in machine code: each barrier on a path from taking the
lock to giving it back. A warp's lock may wait for its group, and a plain lock for nothing. Paths
are not told apart by their conditions, so a function may lock only once.
"""

import re
import sys

TAKE = r"ATOMG?\.E\.EXCH\.STRONG"
GIVE = r"STG?\.E\.STRONG\S* .*, RZ$"
ANY_WAIT = r"WARPSYNC|BAR\.|SHFL|CALL.*__cuda_sm"
WAIT_BY_MASK = r"WARPSYNC(\.COLLECTIVE)? R\d|CALL.*__cuda_sm70_warpsync"
FULL_MASK = r"MOV.*, (-0x1|0xffffffff)$"


def read_function(text):
    """Its instructions without their guards, and the edges between their indices."""
    code, labels, jumps, edges = [], {}, [], set()
    pattern = r"^([.$\w]+):$|/\*[0-9a-f]+\*/\s+(@\S+ +)?(.*?) ?;"
    for label, guard, instruction in re.findall(pattern, text, re.MULTILINE):
        here = len(code)
        if label:
            labels[label] = here
            continue
        code.append(instruction)
        if re.match("BRA|BRX|CALL", instruction):
            jumps += [(here, target) for target in re.findall(r"[.$][$\w]*_[$\w]+", instruction)]
        if guard or not re.match(r"EXIT|RET|BRX|BRA `", instruction):
            edges.add((here, here + 1))
    return code, edges | {(start, labels[target]) for start, target in jumps if target in labels}


def reached(starts, edges):
    following = {}
    for start, end in edges:
        following.setdefault(start, []).append(end)
    seen, pending = set(starts), list(starts)
    while pending:
        new = set(following.get(pending.pop(), [])) - seen
        seen |= new
        pending += new
    return seen


def under_lock(code, edges):
    def matching(pattern):
        return {index for index, instruction in enumerate(code) if re.match(pattern, instruction)}

    after = reached(matching(TAKE), edges)
    before = reached(matching(GIVE), {(end, start) for start, end in edges})
    return sorted(after & before)


def is_allowed(lock, code, index):
    """ptxas sets the mask's register just before."""
    is_full = any(re.search(FULL_MASK, instruction) for instruction in code[index - 2 : index])
    is_for_group = re.match(WAIT_BY_MASK, code[index]) and not is_full
    return not re.match(ANY_WAIT, code[index]) or (lock == "warp" and is_for_group)


locking = wrong = 0
for name, text in re.findall(
    r"^\.text\.(\S+):(.*?)(?=^//---|\Z)", sys.stdin.read(), re.MULTILINE | re.DOTALL
):
    code, edges = read_function(text)
    held = under_lock(code, edges)
    locking += bool(held)
    for index in held:
        if not is_allowed(sys.argv[1], code, index):
            print(f"{name}: {code[index]} under the lock")
            wrong += 1
print(f"{locking} functions lock")
sys.exit(wrong > 0)
