################################################################################
#
# atomrt
#
################################################################################

ATOMRT_VERSION = 0.18.0
# The tarball goes beside this file.
ATOMRT_SITE = $(abspath $(ATOMRT_PKGDIR))
ATOMRT_SITE_METHOD = file
ATOMRT_LICENSE = MIT
ATOMRT_LICENSE_FILES = LICENSE
ATOMRT_INSTALL_STAGING = YES
ATOMRT_CONF_OPTS = --enable-system-library --disable-bus --without-cuda --without-libpci \
	--without-valgrind --$(if $(BR2_PACKAGE_ATOMRT_TOOLS),enable,disable)-tools

# The toolchain's library is in /lib, where the loader would find it first.
define ATOMRT_REMOVE_GCC_LIBRARY_FROM_TARGET
	rm -f $(TARGET_DIR)/lib/libatomic.so* $(TARGET_DIR)/usr/lib/libatomic.so*
endef
ATOMRT_PRE_INSTALL_TARGET_HOOKS += ATOMRT_REMOVE_GCC_LIBRARY_FROM_TARGET

$(eval $(autotools-package))
