#!/bin/bash
# atomrt trace
# shellcheck source=tests/support/lib.sh
. "${top_srcdir:?}/tests/support/lib.sh"
need python3
unset LD_LIBRARY_PATH ATOMRT_SHARE
atomrt=$bindir/atomrt source=$top_srcdir/tests/tools/traced.c
export TMPDIR=$scratch/logs
mkdir logs
stop_servers() { rm -f "/dev/shm/atomrt.$EUID.trace-$$"; }

compile "$source" "$libdir/libatomic.so.1" -o traced
compile "$source" "$libdir/libatomic.so.1" -no-pie -Wl,--disable-new-dtags,-rpath,"$libdir" -o with-rpath
compile "$source" "$libdir/libatomic.a" -o own-instance
compile "$source" "$libdir/libatomic.so.1" -s -o stripped
compile "$source" "$libdir/libatomic.so.1" -fPIC -shared -Dmain=plugin_main -o 'a "plugin".so'
cat >host.c <<'C'
#include <dlfcn.h>
int main(int argc, char **argv) { return ((int (*)(int, char **))dlsym(dlopen(argv[1], RTLD_NOW), "plugin_main"))(argc, argv); }
C
compile host.c -ldl -o host

# shows CONDITION ARGUMENT...: the condition is Python's, about the JSON report of that command line.
shows() {
    "$atomrt" trace --json --output report "${@:2}" || [[ $* == *killed ]]
    cat report
    python3 -c 'import json, sys
globals().update(json.load(open("report")))
rows = {(row["function"], row["size"], row["mechanism"]): row["calls"] for row in functions}
stores = rows.get(("__atomic_store", 100, "table"))
kinds = [item["kind"] for item in advice]
sys.exit(not eval(sys.argv[1]))' "$1"
}

names_the_line() {
    need addr2line
    local line address
    line=$(grep -n 'lib_store(100' "$source" | cut -d: -f1)
    address=$("$atomrt" trace "$1" busy 2>&1 | sed -n 's/.*__atomic_store from busy+0x.* at //p')
    addr2line -e "$1" "$address" | grep -E "traced.c:$line\b"
}

exports_the_same() {
    diff <(nm -D --defined-only "$libdir/libatomic.so.1" | cut -d' ' -f3) \
        <(nm -D --defined-only "$libdir/trace/libatomic.so.1" | cut -d' ' -f3)
}

passes_the_streams_on() {
    echo in | "$atomrt" trace --output report sh -c 'cat; echo err >&2' >out 2>err
    [[ $(<out) == in && $(<err) == err ]]
    [[ $(ls /proc/self/fd) == "$("$atomrt" trace ls /proc/self/fd)" ]]
    [[ $(grep 'Sig[BI]' /proc/self/status) == "$("$atomrt" trace grep 'Sig[BI]' /proc/self/status)" ]]
}

dies_of_the_same_signal() {
    python3 -c 'import subprocess, sys; sys.exit(subprocess.run(sys.argv[1:]).returncode != -9)' \
        "$atomrt" trace ./traced killed
}

passes_a_signal_on() {
    coproc { exec "$atomrt" trace --output report sh -c './traced busy; trap "exit 5" TERM; echo; while :; do sleep 0.05; done'; }
    local tool=$COPROC_PID status=0
    read -r _ <&"${COPROC[0]}"
    kill "$tool"
    wait "$tool" || status=$?
    ((status == 5))
    grep '1008 calls' report
}

mentions_a_survivor() {
    cat >survivor.c <<'C'
#include <unistd.h>
int main(void) { if (fork() == 0) sleep(30); }
C
    compile survivor.c -Wl,--no-as-needed "$libdir/libatomic.so.1" -o survivor
    shows 'kinds == ["still-running"]' ./survivor
}

says_that_it_is_static() {
    compile "$source" "$libdir/libatomic.a" -static -o static || skip "there is no static C library"
    shows 'kinds == ["untraceable"] and "statically" in advice[0]["text"]' ./static busy
}

keeps_the_old_report() {
    echo old >report
    outputs 127 'cannot run' "$atomrt" trace --output report ./nothing
    [[ $(<report) == old ]]
}

# The symbols are read after the run, by when the file may have changed.
survives_a_damaged_module() {
    local offset size
    size=$(stat -c %s traced)
    for ((offset = size - 260; offset < size; offset += 8)); do
        cp traced damaged
        outputs 0 ' 1008 calls' "$atomrt" trace sh -c "./damaged busy
            printf '\377\377\177' | dd of=damaged bs=1 seek=$offset conv=notrunc status=none"
    done
    shows 'stores == 1000 and sites[0]["symbol"] is None' sh -c './damaged busy; rm damaged'
}

says_that_it_lacks_proc() {
    unshare --mount mount -t tmpfs tmpfs /proc || skip "a file system cannot be mounted here"
    shows 'stores == 1000 and kinds == ["unnamed"]' unshare --mount sh -c 'mount -t tmpfs tmpfs /proc; ./traced busy'
}

survives_a_damaged_log() {
    cat >damage.py <<'PYTHON'
import os, random
path = os.environ["ATOMRT_TRACE_LOG"]
words = [(2).to_bytes(8, "little"), b"\xff" * 8, b'\x1b"\\abcde']
noise = b"".join(random.Random(1).choices(words, k=os.path.getsize(path) // 8))
open(path, "r+b").write(noise)
PYTHON
    shows 'len(functions) > 100' python3 damage.py >/dev/null
}

check "counts by function, size and mechanism" shows \
    'calls == 1008 and stores == 1000 and rows["__atomic_fetch_add_4", 4, "native"] == 7 and rows["__atomic_load", 3, "widened"] == 1' ./traced busy
check "names the busiest site, and has no advice" shows \
    'sites[0]["symbol"] == "busy" and sites[0]["module"].endswith("/traced") and not advice' ./traced busy
check "its address is the call's" names_the_line ./traced
check "also at a fixed address, and past an RPATH" names_the_line ./with-rpath
check "a stripped program has addresses alone" shows 'sites[0]["symbol"] is None and sites[0]["address"]' ./stripped busy
check "--top" shows 'len(sites) == 1 and len(functions) == 3' --top 1 ./traced busy
check "a plugin's calls" shows 'stores == 1000 and sites[0]["module"].endswith("a \"plugin\".so")' ./host './a "plugin".so' busy
check "children add up, at one site" shows 'stores == sites[0]["calls"] == 3000' sh -c './traced busy; ./traced busy | ./traced busy'
check "threads, forks and signal handlers lose no count" shows 'stores == 400000' ./traced racing
check "a killed program's calls" shows 'stores == 1000' ./traced busy killed
check "too many kinds of call still add up" shows 'calls == 20000 and "overflow" in kinds' ./traced every_size
check "advice on shared memory" shows 'kinds == ["shared-memory"] and advice[0]["site"]["symbol"].startswith("load")' ./traced in_shared_memory
check "but not once the table is shared" shows 'calls == 1000 and not advice' "--share=trace-$$" ./traced in_shared_memory
check "advice on alignment" shows 'kinds == ["alignment"] and "Aligned to 4 bytes" in advice[0]["text"]' ./traced misaligned
check "advice on size" shows 'kinds == ["size"]' ./traced slightly_large
check "a program that makes no call" shows 'kinds == ["no-calls"] and "never called" in advice[0]["text"]' ./traced
check "one that loads no libatomic" shows 'kinds == ["no-calls"] and "No process" in advice[0]["text"]' true
check "a static one" says_that_it_is_static
check "one with its own instance" shows 'kinds == ["untraceable"]' ./own-instance busy
check "one that leaves a process behind" mentions_a_survivor
check "the tracing library exports what the real one does" exports_the_same
check "and gives the same results" shows 'len({row["function"] for row in functions}) > 100' --top 0 \
    "$top_builddir/check/conformance" every_call_matches_the_model_and_keeps_errno
check "streams and signal masks pass through" passes_the_streams_on
check "so does the status" outputs 7 '^atomrt trace: 0 calls' "$atomrt" trace sh -c 'exit 7'
check "and a fatal signal" dies_of_the_same_signal
check "a signal to the tool reaches the program" passes_a_signal_on
check "a missing program costs no old report" keeps_the_old_report
check "a damaged or deleted module" survives_a_damaged_module
check "a process without /proc" says_that_it_lacks_proc
check "a damaged log" survives_a_damaged_log
check "an output that cannot be opened" outputs 2 'cannot write' "$atomrt" trace --output no/where true
check "or written" outputs 2 'cannot write' "$atomrt" trace --output /dev/full true
check "a bad --top" outputs 2 'takes a number' "$atomrt" trace --top -1 true
check "no program" outputs 2 'needs a program' "$atomrt" trace --json
check "no log is left behind" prints_no . ls logs
