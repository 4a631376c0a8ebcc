#!/bin/bash
# atomrt-bench(1) on arrays, and what serves its long runs. Nothing here judges speed.
# shellcheck source=tests/tools/peers.sh
. "${top_srcdir:?}/tests/tools/peers.sh"
ours=(--no-references "$libdir/libatomic.so.1")
peer sound

# The picks are the same in every run, so these bounds cannot fail by chance.
picks_follow_zipfs_law() {
    compile -I"$top_srcdir/src" "$top_srcdir"/{tests/tools,bench}/picks.c -lm -o picks
    python3 - <<'PY'
import collections, subprocess
def draw(length, skew, reads=0, worker=0):
    words = subprocess.check_output(["./picks", *map(str, (length, skew, reads, worker))]).split()
    return list(map(int, words[::2])), list(map(int, words[1::2]))
for length, skew in (2, 90), (10, 0), (100, 50), (129, 100), (1000, 200), (100000, 90):
    indices, _ = draw(length, skew)
    assert max(indices) < length
    counts = sorted(collections.Counter(indices).values(), reverse=True)
    assert len(counts) == length or length >= 1000
    weights = [rank ** (-skew / 100) for rank in range(1, length + 1)]
    for ranks in slice(0, 1), slice(1, 2), slice(2, 10), slice(10, None):
        expected = len(indices) * sum(weights[ranks]) / sum(weights)
        assert abs(sum(counts[ranks]) - expected) <= 3 * expected**0.5, (length, skew, ranks)
first, second = (draw(100000, 90, worker=worker)[0] for worker in (0, 1))
popular = [[index for index, _ in collections.Counter(picks).most_common(5)] for picks in (first, second)]
assert first != second and popular[0] == popular[1] and max(popular[0]) - min(popular[0]) > 10000
for reads in 0, 50, 95, 100:
    writes = draw(1000, 0, reads)[1]
    assert sum(writes[:100]) == 100 - reads and 100 * sum(writes) == len(writes) * (100 - reads)
PY
}

arrays_are_in_every_format() {
    "${bench[@]}" -o cas,add -s 8,32 -n 1,300 -z 0,0.99 -p shared,separate -r 50 -t 2,1 --save all "${ours[@]}" >shown
    diff shown all.txt
    grep -x 'load then cas, seq_cst, 2 threads, 300 shared objects, skew 0.99, 50% reads' all.txt
    grep -x 'add, seq_cst, 1 thread, 300 objects each, 50% reads' all.txt
    python3 - <<'PY'
import collections, csv, json, xml.etree.ElementTree as xml
rows, report = list(csv.DictReader(open("all.csv"))), json.load(open("all.json"))
assert report["libraries"][0]["build"] == "default"
assert list(rows[0])[-3:] == ["workers", "array", "skew"]
assert [float(row["ns_per_op"]) for row in rows] == [result["ns_per_op"] for result in report["results"]]
kinds = collections.Counter((result["array"], result["skew"]) for result in report["results"])
assert kinds == {(1, 0): 12, (300, 0): 12, (300, 0.99): 12}, kinds
panels = [panel for panel in xml.parse("all.svg").getroot() if "transform" in panel.attrib]
assert len(panels) == 18
for panel in panels:
    assert "threads" in [text.text for text in panel.iter()]
    left, right = (float(point.get("cx")) for point in panel.iterfind(".//{*}circle"))
    assert left < right
PY
}

charts_either_way() {
    outputs 0 '>object size in bytes<' "${bench[@]}" -o load -s 24,32 -n 50 -f svg --against size "${ours[@]}"
    outputs 0 '>object size in bytes<' "${bench[@]}" -o load -s 24 -t 1,2 -f svg "${ours[@]}"
    outputs 0 '>threads<' "${bench[@]}" -o load -s 24 -t 1,2 -f svg --against threads "${ours[@]}"
}

# flags_fault_in_array BYTES VERDICT: a peer that is right on a lone object.
flags_fault_in_array() {
    peer "short$1" "-DSHORTENS=$1"
    "${bench[@]}" -o store -s 24 "short$1.so"
    outputs 1 "short$1.so.*WRONG: $2" "${bench[@]}" -o store -s 24 -n 8 "short$1.so"
}

flags_a_wrong_sum() {
    echo 'unsigned add(unsigned *n, unsigned operand) __asm__("__atomic_fetch_add_4");
        unsigned add(unsigned *n, unsigned operand) { return __sync_fetch_and_add(n, (long)n % 4096 ? 0 : operand); }' |
        compile -fPIC -shared -x c - -x none -Wl,--no-as-needed "$libdir/libatomic.so.1" -o careless.so
    "${bench[@]}" -o add -s 4 --no-references careless.so
    outputs 1 'WRONG: lost-updates' "${bench[@]}" -o add -s 4 -n 8 --no-references careless.so
}

# This peer traps on an object at any other offset from a multiple of 128.
elements_are_aligned() {
    peer particular -DOFFSET=6
    "${bench[@]}" -s 100 -a 6 -t 2 -n 7 -p shared,separate,pages particular.so
    outputs 1 'particular.so crashed' "${bench[@]}" -s 24 -a 6 -n 7 particular.so
}

shows_time_left() {
    python3 - "$bindir/atomrt-bench" -o load -s 24 --rounds 101 --time 300 --no-references sound.so <<'PY'
import os, pty, re, subprocess, sys
terminal, its_end = pty.openpty()
bench = subprocess.Popen(sys.argv[1:], stderr=its_end)
os.close(its_end)
shown = b""
try:
    while not (left := re.search(rb"\[1/1, ([0-9.]+) (s|min|h) left\] 24 bytes", shown)):
        shown += os.read(terminal, 1000)
finally:
    bench.kill()
assert left[2] != b"s" or int(left[1]) >= 59, shown
PY
}

keeps_earlier_results() {
    echo precious >kept.json
    outputs 2 'cannot create kept.json: File exists' "${bench[@]}" --rounds 101 --time 60000 --save kept
    [[ $(echo kept.*) == kept.json && $(<kept.json) == precious ]]
}

within_a_gigabyte() {
    ulimit -v 1000000
    "$@"
}

# In a mount namespace, with a limit at the root of either version's hierarchy.
heeds_its_control_group() {
    unshare --mount mount -t tmpfs tmpfs /sys/fs/cgroup || skip "a file system cannot be mounted here"
    outputs 2 'needs 0.6 GB of memory, and 0.2 GB can' unshare --mount bash -ec 'mount -t tmpfs tmpfs /sys/fs/cgroup
        mkdir /sys/fs/cgroup/memory
        echo 200000000 | tee /sys/fs/cgroup/{memory.max,memory/memory.limit_in_bytes}
        "$@"' - "${bench[@]}" -o load -s 32 -n 10000000
}

check "picks follow Zipf's law" picks_follow_zipfs_law
check "arrays are in every format, all from one run" arrays_are_in_every_format
check "a chart is against size or threads" charts_either_way
check "every operation passes on an array" \
    "${bench[@]}" -s 1,4,24,300 -n 100 -z 1 -r 0,50 -t 3 -p shared,pages "$libdir/libatomic.so.1"
[[ $SYSTEM != linux ]] || check "and between processes" "${bench[@]}" -s 24 -n 100 -t 2 -w processes "$libdir/libatomic.so.1"
check "a lost write is flagged" flags_fault_in_array 0 lost-updates
check "a torn object is flagged" flags_fault_in_array 1 torn
check "a wrong sum is flagged" flags_a_wrong_sum
check "elements are aligned" elements_are_aligned
check "a long run shows how long is left" shows_time_left
check "an array that would not fit is refused" outputs 2 'needs 32768.0 GB of memory' \
    "${bench[@]}" --rounds 101 --time 60000 -s 32 -n 10,2000000000 -p pages -t 4
check "so are several that would not" outputs 2 '4 threads, 5000000 objects each.* needs 1.3 GB .* 0.9 GB can' \
    within_a_gigabyte "${bench[@]}" -s 32 -n 5000000 -p separate -t 1,4
check "and one beyond a control group's limit" heeds_its_control_group
check "--save keeps earlier results" keeps_earlier_results
check "--save fails at once in a missing folder" outputs 2 'cannot create' "${bench[@]}" --rounds 101 --time 60000 --save no/where
for flags in "-n 0" "-n 2000000001" "-n 1-9" "-n 1e6" "-z 0.9" "-n 9 -z "{2.01,-1,0.999,nan,.,0x1,"1,"} "--against time" \
    "--scaling -s 32"; do
    # shellcheck disable=SC2086
    check "rejects $flags" outputs 2 '^atomrt-bench: ' "${bench[@]}" $flags
done
