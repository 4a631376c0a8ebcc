#!/bin/bash
# atomrt-bench(1). Nothing here judges speed.
# shellcheck source=tests/tools/peers.sh
. "${top_srcdir:?}/tests/tools/peers.sh"

peer sound
peer forgetful -DFORGETS
peer tearing -DTEARS
peer stuck -DHANGS
peer crashing -DCRASHES
peer spinning -DDAWDLES -DSPINS
echo 'int answer = 42;' >other.c
compile -fPIC -shared other.c -o other.so

formats_agree() {
    local flags=(-o "load,cas,add" -s "4,24" -m "relaxed,seq_cst" -t "1,2" -p "shared,pages" -r "0,95")
    "${bench[@]}" "${flags[@]}" -f csv --no-references >out.csv
    "${bench[@]}" "${flags[@]}" -f json --no-references "$libdir/libatomic.so.1" >out.json
    python3 - <<'PY'
import csv, json
rows = [row for row in csv.DictReader(open("out.csv")) if row["library"] == "atomrt"]
results = json.load(open("out.json"))["results"]
assert len(rows) == len(results) == 8 * (2 + 2 * 2 + 2), len(rows)
for row, result in zip(rows, results):
    assert list(row) == list(result)
    assert all(row[key] == str(result[key]) for key in list(row)[:8])
    assert result["lock_free"] == (result["size"] == 4) and result["ratio"] == 1
    assert abs(result["ns_per_op"] * result["mops_per_s"] - 1000) < 1 + result["ns_per_op"] / 1000
    assert 0 <= result["slowest_share"] <= 1 and result["p50_ns"] is None
PY
}

odd_names_survive() {
    local format
    for format in csv json svg; do
        "${bench[@]}" -o store -s 40,24 -l -f $format '<a&"b",c>=sound.so' >odd.$format
    done
    python3 - <<'PY'
import csv, json, xml.etree.ElementTree as xml
name = '<a&"b",c>'
assert list(csv.DictReader(open("odd.csv")))[1]["library"] == name
result = json.load(open("odd.json"))["results"][1]
assert result["library"] == name
assert result["p50_ns"] <= result["p99_ns"] <= result["p999_ns"] <= result["max_ns"] > 0
chart = xml.parse("odd.svg")
assert name in [text.text for text in chart.iterfind(".//{*}text")]
assert len(chart.findall(".//{*}circle")) >= 2 * 2 * (1 + 4)
assert {"latency at 24 bytes", "latency at 40 bytes"} < {text.text for text in chart.iter()}
PY
}

progress_needs_a_terminal() {
    "${bench[@]}" -o load -s 24 sound.so 2>errors
    [[ ! -s errors ]]
    python3 -c 'import pty, sys; pty.spawn(sys.argv[1:])' "${bench[@]}" -o load -s 24 sound.so </dev/null |
        grep -F '[1/1] 24 bytes'
}

# In one process the second instance would report the first one's table.
builds_and_tables_stay_apart() {
    cp "$libdir/libatomic.so.1" twin.so
    "${bench[@]}" -o store -s 32 -f json --no-references --table portable,restartable \
        "one=$libdir/libatomic.so.1" two=twin.so >tables.json
    python3 - "$(env -u ATOMRT_TABLE "$bindir/atomrt" info | grep -c 'restartable,')" <<'PY'
import json, sys
report = json.load(open("tables.json"))
tables = ["portable", "restartable"][: 1 + int(sys.argv[1])]
wanted = [(f"{build}/{table}", table) for build in ("one", "two") for table in tables]
assert [(library["name"], library["table"]) for library in report["libraries"]] == wanted
assert [result["library"] for result in report["results"]] == [name for name, _ in wanted]
PY
}

offsets_reach_the_library() {
    "${bench[@]}" -o store,add -s 4,40 -a 0,62 -f csv --no-references "$libdir/libatomic.so.1" |
        cut -d, -f1,2,9,19 | tail -n +2 >offsets.csv
    diff offsets.csv <(printf '%s\n' store,4,true,0 store,40,false,0 store,{4,40},false,62 add,4,true,0)
    # This peer has no sized functions, and traps on an object at any other offset.
    peer particular -DOFFSET=6
    "${bench[@]}" -s 8,24 -a 6 -t 2 -p shared,separate,pages particular.so
    outputs 1 'particular.so crashed' "${bench[@]}" -s 24 -a 7 particular.so
}

# held_up HINDRANCE: a peer that keeps its mutex nearly all the time must be caught holding it. That
# bounds a latency from below only, so a busy machine cannot fail it.
held_up() {
    local format
    peer "slow-$1" -DDAWDLES
    for format in table csv json svg; do
        "${bench[@]}" --time 60 -o store -s 24 -t 2,3 -b "$1" -f $format --no-references "slow-$1.so" >"$1.$format"
    done
    grep 'p99 ns' "$1.table"
    python3 - "$1" <<'PY'
import csv, json, sys, xml.etree.ElementTree as xml
name = sys.argv[1]
for ours, peer in csv.DictReader(open(f"{name}.csv")), json.load(open(f"{name}.json"))["results"]:
    assert ours["beside"] == peer["beside"] == name and int(ours["threads"]) == 1
    assert float(ours["p50_ns"]) > 0 and float(peer["max_ns"]) > 2e6, peer
chart = xml.parse(f"{name}.svg")
assert len(chart.findall(".//{*}circle")) == 2 * 4
assert "10 ms" in [text.text for text in chart.iter()]
PY
}

# A private table may come through so short a race by luck, and so gets many.
processes_need_the_shared_table() {
    local flags=(-o cas -s 24 -t 2 -w processes --no-references "$libdir/libatomic.so.1")
    "${bench[@]}" "${flags[@]}" -w threads -f csv | cut -d, -f7,8,21 | tail -n +2 >workers.csv
    diff workers.csv <(printf 'atomrt/shared,ok,%s\n' processes threads)
    for _ in {1..1000}; do
        ! outputs 1 'atomrt/portable .*WRONG' "${bench[@]}" "${flags[@]}" --table portable || return 0
    done
    (($(nproc) > 1)) || skip "the host seldom ran both cores at once"
    false
}

without_real_time() {
    ulimit -r 0
    ((EUID != 0)) || set -- setpriv --bounding-set -sys_nice --inh-caps -sys_nice "$@"
    "$@"
}

check "the tour covers contention" outputs 0 '2 threads, one object, 95% reads' "${bench[@]}" --rounds 1 "$libdir/libatomic.so.1"
check "CSV and JSON hold every combination" formats_agree
check "names are escaped in every format" odd_names_survive
check "progress shows only on a terminal" progress_needs_a_terminal
check "the limit is a row" outputs 0 ' instruction .* yes' "${bench[@]}" -o add -s 4
check "a sound peer passes" outputs 0 ' sound.so .* no' "${bench[@]}" -s 24 sound.so
check "lost updates are flagged" outputs 1 'forgetful.so.*WRONG: lost-updates' "${bench[@]}" -o load -s 24 forgetful.so
check "torn values are flagged" outputs 1 'tearing.so returned a torn value' "${bench[@]}" -o load -s 24 tearing.so
check "a deadlock is flagged" outputs 1 'stuck.so.*WRONG: hung' "${bench[@]}" -s 24 stuck.so
check "a crash is flagged, and the others go on" outputs 1 '^ +40 +atomrt +[0-9]' "${bench[@]}" -s 24,40 crashing.so
check "two builds and two tables stay apart" builds_and_tables_stay_apart
[[ $SYSTEM != linux ]] || check "processes are right on the shared table, and on no other" processes_need_the_shared_table
check "offsets reach the library" offsets_reach_the_library
check "latency beside a stopped writer, in every format" held_up stopped
if chrt -f 3 true 2>/dev/null; then
    check "latency under inversion, in every format" held_up inversion
    check "a spinning peer is cut off" outputs 0 '^ +spinning.so +[0-9]' \
        "${bench[@]}" --time 30 -o store -s 24 -b inversion --no-references spinning.so
else
    echo "skip: inversion needs real-time scheduling"
fi
check "inversion is left out where it is forbidden" outputs 0 'leaving it out' \
    without_real_time "${bench[@]}" -o load -s 24 -b nothing,inversion
check "or is an error if nothing else remains" outputs 2 'needs real-time' \
    without_real_time "${bench[@]}" -o load -s 24 -b inversion
check "a table that cannot be had" outputs 2 'atomrt has no restartable table here: .' \
    env GLIBC_TUNABLES=glibc.pthread.rseq=0 "${bench[@]}" -s 24 --table restartable
check "a missing file" outputs 2 'cannot open nothing.so' "${bench[@]}" nothing.so
check "a text file" outputs 2 'not a shared library' "${bench[@]}" other.c
check "another library" outputs 2 'not a libatomic' "${bench[@]}" other.so
check "a missing symbol" outputs 2 'lacks the symbol __atomic_load_8' "${bench[@]}" -s 8 sound.so
for flags in "-s 0" "-s 4097" "-s 8-4" "-s 8," "-t 99999" "-o jump" "-r 101" "-f pdf" "--rounds -1" \
    "--fast" "--table both" "-w fibers" "-b sleeping" "-a 4096" "-o add -s 8 -a 4" "-s" "-o add -s 24"; do
    # shellcheck disable=SC2086
    check "rejects $flags" outputs 2 '^atomrt-bench: ' "${bench[@]}" $flags
done
check "--help" outputs 0 '^Usage' "${bench[@]}" --help
check "--version" outputs 0 '^atomrt-bench [0-9]' "${bench[@]}" --version
