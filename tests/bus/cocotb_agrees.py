#!/usr/bin/env python3
"""Usage: cocotb_agrees.py BUS_LIBRARY

Seeded random requests are packed by the library and by cocotbext-pcie, and must be the same bytes.
"""

import random
import sys
from ctypes import (
    CDLL,
    Structure,
    byref,
    c_bool,
    c_int,
    c_size_t,
    c_uint,
    c_uint8,
    c_uint16,
    c_uint64,
    create_string_buffer,
)

from cocotbext.pcie.core.tlp import Tlp, TlpAt, TlpAttr, TlpTc, TlpType
from cocotbext.pcie.core.utils import PcieId

TYPES = {0x0C: "FETCH_ADD", 0x0D: "SWAP", 0x0E: "CAS"}
Value = c_uint8 * 16


class Header(Structure):
    _fields_ = (
        *((name, c_uint16) for name in ("requester_id", "tag")),
        *((name, c_uint8) for name in ("traffic_class", "address_type")),
        *((name, c_bool) for name in ("relaxed_ordering", "no_snoop", "id_ordering", "poisoned")),
    )


class Request(Structure):
    _fields_ = (
        ("header", Header),
        ("type", c_int),
        ("size", c_uint),
        ("address", c_uint64),
        ("operand", Value),
        ("compare", Value),
    )


class Completion(Structure):
    _fields_ = (
        ("header", Header),
        ("completer_id", c_uint16),
        ("status", c_int),
        ("size", c_uint),
        ("old", Value),
    )


def their_packet(kind, header):
    tlp = Tlp()
    tlp.fmt_type = TlpType[kind]
    tlp.requester_id = PcieId.from_int(header.requester_id)
    tlp.tag, tlp.ep = header.tag, header.poisoned
    tlp.tc, tlp.at = TlpTc(header.traffic_class), TlpAt(header.address_type)
    tlp.attr = (
        TlpAttr.RO * header.relaxed_ordering
        | TlpAttr.NS * header.no_snoop
        | TlpAttr.IDO * header.id_ordering
    )
    return tlp


def agree(encode, ours, theirs):
    packet = create_string_buffer(52)
    encode.restype = c_size_t
    length = encode(byref(ours), packet)
    assert packet.raw[:length] == theirs.pack(), (
        packet.raw[:length].hex(),
        theirs.pack().hex(),
    )


def main():
    library = CDLL(sys.argv[1])
    rng = random.Random(1)
    for _ in range(5000):
        header = Header(*(rng.randrange(limit) for limit in (65536, 1024, 8, 3, 2, 2, 2, 2)))
        kind = rng.choice(list(TYPES))
        size = rng.choice([4, 8, 16] if TYPES[kind] == "CAS" else [4, 8])
        address = rng.getrandbits(rng.choice([12, 32, 33, 64])) // size * size
        operand, compare = rng.randbytes(size), rng.randbytes(size)

        tlp = their_packet(TYPES[kind] + "_64" * (address >= 2**32), header)
        tlp.address = address
        tlp.set_data(compare + operand if TYPES[kind] == "CAS" else operand)
        agree(
            library.atomrt_pcie_encode_request,
            Request(header, kind, size, address, Value(*operand), Value(*compare)),
            tlp,
        )

        status, completer = rng.choice([0, 1, 4]), rng.getrandbits(16)
        tlp = their_packet("CPL" if status else "CPL_DATA", header)
        tlp.completer_id, tlp.status, tlp.byte_count = (
            PcieId.from_int(completer),
            status,
            size,
        )
        tlp.set_data(b"" if status else operand)
        agree(
            library.atomrt_pcie_encode_completion,
            Completion(header, completer, status, size, Value(*operand)),
            tlp,
        )


if __name__ == "__main__":
    main()
