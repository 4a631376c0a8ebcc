#!/bin/bash
# The Debian packages, installed and removed in a throwaway chroot. This machine is not changed.
# shellcheck source=tests/support/lib.sh
. "$(dirname "$0")/../support/lib.sh"
need dpkg-buildpackage dh lintian mmdebstrap git
((EUID == 0)) || skip "making a chroot needs root"

builds() {
    mkdir source
    git -C "$top_srcdir" ls-files -z -co --exclude-standard | tar -C "$top_srcdir" --null -T - -c | tar -C source -x
    cd source
    CUDA_ARCHS=sm_80 DEB_CFLAGS_APPEND="-O1 -g1" DEB_BUILD_OPTIONS="nocheck noautodbgsym" dpkg-buildpackage -b -uc -us
}

# From this machine's own package sources, with nothing of it mounted inside.
bootstraps() {
    local sources
    mapfile -t sources < <(find /etc/apt/sources.list /etc/apt/sources.list.d -name sources.list -o -name 'debian*' 2>/dev/null)
    mmdebstrap --quiet --variant=essential --include=dpkg-dev,iitii,libatomic1,libpci3 --skip=chroot/mount,check/canmount \
        --aptopt='Acquire::Retries "3"' --dpkgopt=force-unsafe-io \
        "$(sed -n 's/^VERSION_CODENAME=//p' /etc/os-release)" root "${sources[@]}"
    cp ./*.deb source/build/debian/bin/ledger root/tmp
    (cd root/tmp && apt-get download -qq "libatomic1=$(dpkg-query --root=.. -W -f '${Version}' libatomic1)")
}

inside() {
    chroot root env -i PATH=/usr/sbin:/usr/bin bash -ec "$1"
}

# iitii_loads PATTERN COMMAND: after the command, iitii runs on a library whose path matches.
iitii_loads() {
    inside "$2"
    inside 'LD_DEBUG=libs iitii -T /tmp/intervals -s 20000 -M 2000 -t 2' >/dev/null 2>loaded
    grep "calling init: $1" loaded
    prints_only /usr/share/ inside 'dpkg --verify libatomic1'
}

depends_on() {
    inside "mkdir -p /tmp/debian; cd /tmp; printf 'Source: p\n\nPackage: p\nArchitecture: any\n' >debian/control
        dpkg-shlibdeps --warnings=0 -O $1"
}

keeps_dependencies() {
    grep 'libatomic1 (>= 4.8)' before
    depends_on /usr/bin/iitii | diff before -
    echo 'int atomrt_prepare(void); int main(void) { return atomrt_prepare(); }' >prepares.c
    compile prepares.c source/build/debian/lib/atomrt/libatomic.so.1 -o root/tmp/prepares
    outputs 0 'libatomrt1 \(>= 0.3.0\)' depends_on /tmp/prepares
}

serves_alone() {
    inside 'dpkg -r libatomic1; iitii -T /tmp/intervals -s 20000 -M 2000 -t 2' >/dev/null
    outputs 1 'iitii depends on libatomic1' inside 'dpkg --no-act -r atomrt-default'
}

ours='.*/atomrt/default/libatomic.so.1' theirs='.*-linux-gnu/libatomic.so.1'
check_or_stop "dpkg-buildpackage" builds
check "lintian finds no error" lintian --fail-on error ./*.changes
check_or_stop "a chroot is made" bootstraps
depends_on /usr/bin/iitii >before 2>/dev/null
check "installing the library displaces nothing" iitii_loads "$theirs" 'dpkg -i /tmp/libatomrt*.deb /tmp/atomrt-tools_*.deb'
check "atomrt run works" outputs 0 '/atomrt/libatomic.so.1 \(atomrt\)' inside 'atomrt run atomrt info iitii'
check "and so does trace" outputs 0 ' 32  table  +__atomic_load$' inside 'cd /tmp; atomrt trace ./ledger'
check "a moved copy finds its library without /proc" outputs 0 '/tmp/moved/lib/atomrt/libatomic.so.1' inside '
    mkdir -p /tmp/moved/{bin,lib/atomrt}
    cp /usr/bin/atomrt /tmp/moved/bin && cp /usr/lib/*/atomrt/libatomic.so.1 /tmp/moved/lib/atomrt
    /tmp/moved/bin/atomrt run atomrt info iitii'
check "atomrt-default switches over" iitii_loads "$ours" 'dpkg -i /tmp/atomrt-default_*.deb'
check "atomrt info sees that" outputs 0 'default/libatomic.so.1 \(atomrt\)' inside 'atomrt info iitii'
check "dpkg-shlibdeps answers as before, and names atomrt for its own symbols" keeps_dependencies
check "the benchmark still finds GCC's" outputs 0 "^system +$theirs" inside 'atomrt-bench -o load -s 32 --rounds 1'
check "GCC's package can be removed" serves_alone
check "reinstalling libatomic1 keeps the choice" iitii_loads "$ours" 'dpkg -i /tmp/libatomic1_*.deb'
check "reinstalling atomrt keeps the choice" iitii_loads "$ours" 'dpkg -i /tmp/*atomrt*.deb'
check "removing atomrt-default switches back" iitii_loads "$theirs" 'dpkg -r atomrt-default'
check "reinstalling both keeps that choice" iitii_loads "$theirs" 'dpkg -i /tmp/libatomic1_*.deb /tmp/libatomrt1_*.deb'
check "purging leaves nothing" iitii_loads "$theirs" 'dpkg -P atomrt-default atomrt-tools libatomrt-dev libatomrt-bus1 libatomrt1
    ! find /etc /usr -name "*atomrt*" | grep .'
