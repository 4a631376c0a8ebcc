name: atomrt
build:
  cmake: zephyr
  kconfig: zephyr/Kconfig
