"""Usage: stepper.py PROGRAM QEMU [QEMU OPTION...]

Plays the debugger for stopped_integer.c, through QEMU's gdb stub. Whenever the program asks, this
stops it at the next instruction of a write and gives it a signal. It uses breakpoints, from a trace
of an earlier run, because a conditional store never succeeds when it is single-stepped.
"""

import os
import re
import socket
import subprocess
import sys
import tempfile
import time
from contextlib import suppress

# The protocol has its own numbers for SIGVTALRM, SIGUSR2 and SIGUSR1.
NEXT_WRITE, NEXT_INSTRUCTION, STOPPED = 26, 31, 30
DEADLINE_S = 100


def survey(program, qemu):
    """Returns, for each request for a write, the addresses of the instructions that follow it."""
    singly = os.environ | {"QEMU_SINGLESTEP": "1", "QEMU_ONE_INSN_PER_TB": "1"}
    command = [*qemu, "-d", "exec,nochain,strace", "-D", "/dev/stdout", program, "survey"]
    trace = subprocess.run(
        command, env=singly, check=True, stdout=subprocess.PIPE, text=True
    ).stdout
    # Skip the return from kill, which musl shares with the second thread's system calls. A trace
    # that names no functions is kept whole.
    writes = [rest.partition("make_write")[2] or rest for rest in trace.split(" kill(")[1:]]
    return [list(dict.fromkeys(re.findall(r"\[\w+/(\w+)/", write))) for write in writes]


def connect(path, process):
    stub = socket.socket(socket.AF_UNIX)
    while stub.connect_ex(path) != 0 and process.poll() is None:
        time.sleep(0.01)
    stub.settimeout(DEADLINE_S)
    return stub


def ask(stub, command):
    stub.sendall(f"${command}#{sum(command.encode()) % 256:02x}".encode())
    received = b""
    while not (reply := re.search(rb"\$(.*)#\w\w", received)):
        if not (more := stub.recv(4096)):
            raise EOFError
        received += more
    stub.sendall(b"+")
    return reply[1].decode()


def resume(stub, signal=0):
    """Returns the signal that stops the program next."""
    reply = ask(stub, f"vCont;C{signal:02x}" if signal else "vCont;c")
    if reply[0] in "WX":
        raise EOFError
    return int(reply[1:3], 16)


def debug(stub, writes):
    signal = resume(stub)
    while True:
        if signal == NEXT_WRITE:
            addresses = writes.pop(0)
        if signal in (NEXT_WRITE, NEXT_INSTRUCTION):
            address = addresses.pop(0)
            ask(stub, f"Z0,{address},4")
            resume(stub)
            ask(stub, f"z0,{address},4")
            signal = STOPPED
        signal = resume(stub, signal)


def main(program, *qemu):
    writes = survey(program, qemu)
    with tempfile.TemporaryDirectory() as folder:
        process = subprocess.Popen([*qemu, "-g", f"{folder}/stub", program])
        try:
            with connect(f"{folder}/stub", process) as stub, suppress(EOFError, ConnectionError):
                debug(stub, writes)
            return process.wait(DEADLINE_S)
        finally:
            process.kill()


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
