#!/bin/bash
# atomrt info on several files, on a folder and on an unpacked image. It holds for glibc and musl alike.
# shellcheck source=tests/support/lib.sh
. "${top_srcdir:?}/tests/support/lib.sh"
need objcopy python3
unset LD_LIBRARY_PATH
info=("$bindir/atomrt" info)

mkdir -p image/{usr/bin,usr/lib,opt/private,store}
cp "$libdir/libatomic.so.1" image/store/real
# Each of these links leads elsewhere on this machine.
ln -s /store/real image/usr/lib/libatomic.so.1
ln -s /usr/bin image/bin
ln -s ../../../../../usr/lib image/lib
ln -s /loop image/loop

echo 'void load(void) __asm__("__atomic_load"); void use(void) { load(); }' >load.c
echo 'void store(void) __asm__("__atomic_store"); int main(void) { store(); }' >store.c
echo 'void use(void); int main(void) { use(); }' >use.c
echo 'int main(void) { return 0; }' >plain.c
compile store.c "$libdir/libatomic.so.1" -o image/usr/bin/direct
compile -fPIC -shared load.c "$libdir/libatomic.so.1" -Wl,-soname,libuser.so -o image/opt/private/libuser.so
compile use.c image/opt/private/libuser.so "-Wl,-rpath,/opt/private,-rpath-link,$libdir" -o image/usr/bin/indirect
compile plain.c -o image/usr/bin/plain
compile store.c "$libdir/libatomic.a" -o image/usr/bin/own-instance
compile -fPIC -shared load.c -o image/usr/lib/underlinked.so
# None of these is a program or a library that could be damaged.
compile -c plain.c -o image/usr/lib/plain.o
objcopy --only-keep-debug image/usr/bin/direct image/usr/lib/direct.debug
echo '#!/bin/sh' >image/usr/bin/script
touch image/usr/bin/empty
mkfifo image/usr/bin/fifo

root=$(realpath image)
cat >expected <<END
$root/opt/private/libuser.so
  libatomic: LIBRARY (atomrt)
  calls: __atomic_load
$root/usr/bin/direct
  libatomic: LIBRARY (atomrt)
  calls: __atomic_store
$root/usr/bin/indirect
  libatomic: LIBRARY (atomrt)
  calls from $root/opt/private/libuser.so: __atomic_load
$root/usr/lib/underlinked.so
  libatomic: it names none, so another module must supply its calls
  calls: __atomic_load
programs and libraries that need a libatomic: 4 of 8
END

lists_the_image() {
    "${info[@]}" --sysroot image >listed 2>&1
    sed "s|$root/lib/libatomic.so.1|LIBRARY|" listed | diff expected -
}

# finds PATH: the program is the image's, however it is named.
finds() {
    "${info[@]}" --sysroot "$root" "$1" | tee found
    grep -E "^program: $root(/usr)?/bin/direct$" found
    grep -Fx "libatomic: $root/lib/libatomic.so.1 (atomrt)" found
}

ignores_this_machine() {
    mkdir bare
    LD_LIBRARY_PATH=$libdir outputs 1 'libatomic.so.1 is needed but cannot be found' \
        "${info[@]}" --sysroot bare image/usr/bin/direct
}

prefers_a_relative_path_here() {
    mkdir -p usr/bin
    cp image/usr/bin/plain usr/bin/direct
    outputs 0 'none is loaded' "${info[@]}" --sysroot image usr/bin/direct
}

mkdir mixed
head -c 1000 image/usr/bin/direct >mixed/a-truncated
head -c 5 image/usr/bin/direct >mixed/b-stub
cp image/usr/bin/direct $'mixed/c "odd"\e\xff'
cp image/usr/bin/plain mixed/sh

goes_on_past_damage() {
    local status=0
    LD_LIBRARY_PATH=$libdir "${info[@]}" "$@" >listed 2>problems || status=$?
    ((status == 2))
    diff problems <(printf 'atomrt: mixed/%s: a damaged or truncated ELF file\n' a-truncated b-stub)
    grep -Fx 'mixed/c "odd"\x1b\xff' listed
    grep ': 1 of 2; 2 more could not be read$' listed
}

goes_on_past_what_it_may_not_read() {
    local as=()
    ((EUID != 0)) || as=(setpriv --bounding-set '-dac_override,-dac_read_search')
    need env "${as[@]:0:1}"
    mkdir -p private/a-folder
    cp image/usr/bin/direct private/b-file
    cp image/usr/bin/direct private/c-open
    chmod 0 private/[ab]*
    outputs 2 '^private/c-open$' "${as[@]}" "${info[@]}" private | tee listed
    chmod 700 private/[ab]*
    (($(grep -c '^atomrt: private/[ab].*: Permission denied$' listed) == 2))
}

# json_has ASSERTION ARGUMENT...
json_has() {
    { "${info[@]}" "${@:2}" --json || true; } |
        python3 -c "import json, sys; info = json.load(sys.stdin); files = info['files']; assert $1, info"
}

check "lists an image, following its links inside it" lists_the_image
for name in /bin/direct "$root/bin/direct" image/bin/direct direct; do
    check "finds ${name/#$root/IMAGE} in the image" finds "$name"
done
check "takes a program from outside the image, and nothing else" ignores_this_machine
check "a relative path is this machine's first" prefers_a_relative_path_here
check "a loop of links ends" outputs 2 '/loop: ' "${info[@]}" --sysroot image /loop
check "the sysroot must exist" outputs 2 'sysroot nothing: No such' "${info[@]}" --sysroot nothing
check "and be a folder" outputs 2 'not a folder' "${info[@]}" --sysroot plain.c
check "a missing library fails a list" outputs 1 'cannot be found' "${info[@]}" --sysroot bare image/usr/bin
check "a folder goes on past damaged files" goes_on_past_damage mixed
check "and so do several files" goes_on_past_damage mixed/*
check "and past unreadable ones" goes_on_past_what_it_may_not_read
check "a named file of another kind gets a line" outputs 2 'plain.c: not an ELF file' "${info[@]}" plain.c mixed/sh
check "among several, a file here outranks a command" outputs 2 '^atomrt: env: not an ELF' \
    sh -c 'echo text >env && exec "$@" env mixed/sh' - "${info[@]}"
check "the kernel's folders are not opened" outputs 0 ': 0 of 0$' "${info[@]}" /proc
check "JSON for an image" json_has "info['examined'] == 8 and len(files) == 4 and not info['problems'] and \
    files[2]['imports'] == [{'module': '$root/opt/private/libuser.so', 'calls': ['__atomic_load']}] and \
    files[2]['libatomics'][0]['atomrt'] and files[2]['libatomics'][0]['needed_by'].endswith('libuser.so')" --sysroot image
check "JSON for a program that needs none" json_has \
    "not files[0]['needs_libatomic'] and files[0]['libatomics'][0]['linked_in']" image/usr/bin/own-instance
check "JSON for a missing library" json_has \
    "files[0]['libatomics'][0]['path'] is None and 'libatomic.so.1' in files[0]['not_found']" --sysroot bare image/usr/bin/direct
check "JSON stays whole with damaged files and odd names" json_has "len(info['problems']) == 2 and len(files) == 1" mixed
