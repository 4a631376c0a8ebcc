include $(TOPDIR)/rules.mk

PKG_NAME:=atomrt
PKG_VERSION:=0.18.0
PKG_RELEASE:=1

# The tarball goes beside this file.
PKG_SOURCE:=$(PKG_NAME)-$(PKG_VERSION).tar.gz
PKG_SOURCE_URL:=file://$(CURDIR)
PKG_HASH:=skip

PKG_LICENSE:=MIT
PKG_LICENSE_FILES:=LICENSE

PKG_INSTALL:=1
PKG_BUILD_PARALLEL:=1

include $(INCLUDE_DIR)/package.mk

define Package/libatomrt
  SECTION:=libs
  CATEGORY:=Libraries
  TITLE:=Drop-in replacement for GCC's libatomic
  PROVIDES:=libatomic
  ABI_VERSION:=1
endef

define Package/libatomrt/description
  The functions that compilers call when they cannot inline an atomic operation.
  Install it instead of libatomic.
endef

CONFIGURE_ARGS += --enable-system-library --with-table=small --disable-tools --disable-bus \
	--without-cuda --without-valgrind

define Build/InstallDev
	$(INSTALL_DIR) $(1)/usr
	$(CP) $(PKG_INSTALL_DIR)/usr/include $(PKG_INSTALL_DIR)/usr/lib $(1)/usr/
endef

# Where the toolchain's package has its own, so that an image cannot have both.
define Package/libatomrt/install
	$(INSTALL_DIR) $(1)/lib
	$(CP) $(PKG_INSTALL_DIR)/usr/lib/libatomic.so.1 $(1)/lib/
endef

$(eval $(call BuildPackage,libatomrt))
