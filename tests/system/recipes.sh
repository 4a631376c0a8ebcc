#!/bin/bash
# Usage: recipes.sh rpm|conda|alpine|buildroot|openwrt
# Builds a recipe of packaging/ from the tarball, and runs a program on what it installs. The first two
# use their own tools. For the rest a few lines here stand in for those, and run only the recipe's
# configure and install lines.
# shellcheck source=tests/support/lib.sh
. "$(dirname "$0")/../support/lib.sh"
recipe=${1:?which recipe?}
unset LD_LIBRARY_PATH
version=$(source_version)
tarball=$scratch/dist/atomrt-$version.tar.gz source=$scratch/atomrt-$version root=$scratch/root
ledger=$source/examples/ledger.c

mkdir dist
(cd dist && "$top_srcdir/configure" --without-cuda && make dist) >dist.log 2>&1 || { cat dist.log && exit 1; }
tar -xf "$tarball"

# serves_programs PREFIX LIBDIR: one that was linked with GCC's library, and one that is linked with ours.
serves_programs() {
    local flags
    compile "$ledger" -latomic -o ledger
    outputs 0 ' 0 failed audits' "$1/bin/atomrt" run ./ledger
    [[ $(loaded_libatomic "$1/bin/atomrt" run ./ledger) == "$2/atomrt/libatomic.so.1" ]]
    outputs 0 "^table: +$(expected_table)," "$1/bin/atomrt" info
    read -ra flags < <(PKG_CONFIG_PATH=$2/pkgconfig pkg-config --define-prefix --cflags --libs atomrt)
    "${cc[@]}" -pthread "$ledger" "${flags[@]}" -o linked
    [[ $(loaded_libatomic ./linked) == "$2/atomrt/libatomic.so.1" ]]
}

# serves_an_image EMULATOR...: `root` has atomrt where its loader looks unasked, and no other libatomic.
serves_an_image() {
    local library
    library=$(find "$root" -name 'libatomic.so.*' -type f ! -path '*/trace/*')
    [[ $library == "$root"?(/usr)/lib/libatomic.so.1 ]]
    compile "$ledger" "$library" -o ledger
    prints_no 'R(UN)?PATH' readelf -d "$library" ledger
    outputs 0 "^libatomic: $library \(atomrt\)" "$top_srcdir/build/gcc/bin/atomrt" info --sysroot "$root" ./ledger
    outputs 0 ' 0 failed audits' "$@" ./ledger
}

# The dependencies have Fedora's names, and Debian's packages are not in rpm's database.
rpm_builds() {
    rpmbuild -tb --nodeps --without check --define "_topdir $scratch/rpm" --define 'optflags -O1' "$tarball"
}

rpm_claims_nothing() {
    outputs 0 "^atomrt-libs = $version" rpm -qp --provides rpm/RPMS/*/*.rpm
    prints_no libatomic rpm -qp --provides --requires rpm/RPMS/*/*.rpm
    outputs 0 '^libc\.so\.6' rpm -qp --requires rpm/RPMS/*/atomrt-libs-*.rpm
}

rpm_installs() {
    local folder
    ((EUID == 0)) || skip "making a chroot needs root"
    rpm --root "$root" -i --nodeps --noscripts rpm/RPMS/*/*.rpm
    folder=$(cat "$root"/etc/ld.so.conf.d/00-atomrt-*.conf)
    serves_programs "$root/usr" "$root${folder%/atomrt}"
    rpm --root "$root" -e --noscripts atomrt{,-libs,-devel,-default}
    prints_no . find "$root"/{usr,etc} -name '*atomrt*' -o -name 'libatomic*'
}

conda_builds() {
    RATTLER_CACHE_DIR=$top_srcdir/build/conda "$top_srcdir/build/rattler-build/bin/rattler-build" build \
        --recipe "$source/packaging/conda" --channel conda-forge --output-dir channel --package-format conda:1
}

conda_installs() {
    MAMBA_ROOT_PREFIX=$scratch/mamba micromamba create --quiet --yes --prefix "$root" \
        --channel "file://$scratch/channel" --channel conda-forge "atomrt=$version"
    serves_programs "$root" "$root/lib"
}

as_abuild() {
    cd "$source"
    CC=musl-gcc CFLAGS='-Os -fstack-clash-protection -Wformat -Werror=format-security' MAKEFLAGS=-j2 \
        LDFLAGS=-Wl,--as-needed,-O1,--sort-common CBUILD=$1 CHOST=$1 pkgdir=$root \
        sh -ec ". packaging/alpine/APKBUILD; test \$pkgver = $version; build; package"
}

# An image of a Debian cross compiler's C library.
start_image() {
    need "${cc[0]}"
    mkdir -p "$root/lib"
    cp -P "/usr/$1"/lib/{ld*,libc.so.6,libm.so.6} "$root/lib"
}

as_buildroot() {
    start_image "$1"
    cp -P "/usr/$1"/lib/libatomic.so.* "$root/lib"
    cat >buildroot.mk <<'MAKE'
define autotools-package
all:
	test $$(ATOMRT_VERSION) = $(VERSION)
	./configure --target=$(HOST) --host=$(HOST) --prefix=/usr --exec-prefix=/usr --sysconfdir=/etc \
		--program-prefix= --disable-dependency-tracking --disable-nls --disable-static --enable-shared \
		CFLAGS='-D_LARGEFILE_SOURCE -D_FILE_OFFSET_BITS=64 -Os -g0 -D_FORTIFY_SOURCE=1' $$(ATOMRT_CONF_OPTS)
	$$(MAKE) -j2
	$$(foreach hook,$$(ATOMRT_PRE_INSTALL_TARGET_HOOKS),$$($$(hook)))
	$$(MAKE) DESTDIR=$(TARGET_DIR) install
endef
include packaging/buildroot/atomrt.mk
MAKE
    CC=${cc[0]} VERSION=$version HOST=$1 TARGET_DIR=$root BR2_PACKAGE_ATOMRT_TOOLS=y make -C "$source" -f "$PWD/buildroot.mk"
    [[ -x $root/usr/bin/atomrt ]]
}

as_openwrt() {
    start_image "$1"
    touch rules.mk
    cat >package.mk <<'MAKE'
PKG_INSTALL_DIR = $(CURDIR)/ipkg-install
INSTALL_DIR = install -d -m0755
CP = cp -fpR
define BuildPackage
all:
	test $(PKG_VERSION) = $(VERSION)
	./configure --target=$(HOST) --host=$(HOST) --prefix=/usr --exec-prefix=/usr --program-prefix= \
		CFLAGS='-Os -pipe -mips32r2 -mtune=24kc -fno-caller-saves -fno-plt -mips16 -minterlink-mips16' \
		LDFLAGS='-znow -zrelro' $(CONFIGURE_ARGS)
	$$(MAKE) -j2 DESTDIR=$(PKG_INSTALL_DIR) install
	$$(call Build/InstallDev,staging)
	$$(call Package/$(1)/install,$(IMAGE))
endef
MAKE
    CC=${cc[0]} VERSION=$version HOST=$1 IMAGE=$root TOPDIR=$PWD INCLUDE_DIR=$PWD make -C "$source" -f packaging/openwrt/Makefile
    ls "$source"/staging/usr/{include/atomrt/atomrt.h,lib/libatomic.{a,so}}
}

build gcc all
case $recipe in
rpm)
    need rpmbuild
    check_or_stop "rpmbuild" rpm_builds
    check "no package provides or requires a libatomic" rpm_claims_nothing
    check "the packages install, serve programs, and leave nothing" rpm_installs
    ;;
conda)
    need micromamba
    check_or_stop "rattler-build" conda_builds
    check "the package installs and serves programs" conda_installs
    ;;
alpine)
    need musl-gcc
    cc=(musl-gcc)
    check_or_stop "the APKBUILD's lines" as_abuild "$(uname -m)-alpine-linux-musl"
    check "they serve a program" serves_an_image "$root/usr/bin/atomrt" run
    ;;
buildroot)
    cc=(arm-linux-gnueabihf-gcc-12)
    check_or_stop "Buildroot's lines" as_buildroot arm-linux-gnueabihf
    check "they serve a program" serves_an_image qemu-arm -L "$root"
    ;;
openwrt)
    cc=(mipsel-linux-gnu-gcc-12)
    check_or_stop "OpenWrt's lines" as_openwrt mipsel-linux-gnu
    check "they serve a program" serves_an_image qemu-mipsel -L "$root"
    ;;
*) echo "unknown recipe $recipe" && exit 2 ;;
esac
