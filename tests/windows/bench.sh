# shellcheck shell=bash disable=SC2154
# Part of windows.sh: atomrt-bench. tests/tools/bench.sh has what is the same on Linux.

bench() {
    on_wine "$bindir/atomrt-bench.exe" --rounds 1 --time 1 "$@"
}

peer() {
    compile -shared -static "$tests/tools/peer.c" "${@:2}" -o "$1.dll"
}
peer forgetful -DFORGETS
peer crashing -DCRASHES
peer slow -DDAWDLES

compares_with_mingws_from_path() {
    WINEPATH="$scratch;$(dirname "$mingw_dll")" bench -o load,cas -s 16,32 -t 1,2 -f json >bench.json
    python3 - <<'PY'
import json
report = json.load(open("bench.json"))
assert "under Wine" in report["machine"]
assert [library["name"] for library in report["libraries"]] == ["atomrt", "system"]
assert "win32" in report["libraries"][1]["path"]
ours = [result for result in report["results"] if result["library"] == "atomrt"]
assert len(ours) == 8 and all(result["ns_per_op"] > 0 for result in report["results"])
assert all(result["lock_free"] == (result["size"] == 16) for result in ours)
PY
}

saves_a_run_on_arrays() {
    bench -o cas -s 32 -n 100 -z 0.9 -t 1,2 --no-references --save saved slow.dll
    [[ $(grep -c ',ok,.*,100,0.90' saved.csv) == 4 ]]
    grep '>threads<' saved.svg
}

# A peer that keeps its mutex nearly all the time must be caught holding it.
suspends_a_writer() {
    bench --rounds 3 --time 150 -o load -s 24 -b stopped -f csv --no-references slow.dll | tee held.csv
    awk -F, '$7 == "slow.dll" && $18 > 2e6 { found = 1 } END { exit !found }' held.csv
}

check "bench: compares with MinGW's library from PATH" compares_with_mingws_from_path
check "bench: saves a run on arrays" saves_a_run_on_arrays
check "bench: an array that would not fit" outputs 2 'GB of memory' bench -s 4096 -n 2000000000 slow.dll
check "bench: suspends a writer" suspends_a_writer
check "bench: lost updates are flagged" outputs 1 'forgetful.dll.*WRONG: lost-updates' bench -o load -s 24 '.\forgetful.dll'
check "bench: a crash is flagged, and the others go on" outputs 1 '^ +40 +atomrt +[0-9]' bench -s 24,40 crashing.dll
check "bench: inversion is left out" outputs 0 'leaving it out' bench -o load -s 24 -b nothing,inversion slow.dll
check "bench: a table that cannot be had" outputs 2 'no restartable table here: .' bench -s 24 --table restartable slow.dll
check "bench: a missing file" outputs 2 'cannot open nothing.dll' bench nothing.dll
check "bench: a text file" outputs 2 'not a shared library' bench hide.def
check "bench: another library" outputs 2 'not a libatomic' bench a.dll
