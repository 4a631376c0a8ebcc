# For rattler-build, in an unpacked tarball. conda's libgcc owns lib/libatomic.so.1, so the library
# stays in lib/atomrt.
package:
  name: atomrt
  version: 0.18.0

source:
  path: ../..
  # git ignores configure.
  use_gitignore: false

build:
  number: 0
  skip: not linux
  script:
    - ./configure --prefix="$PREFIX" --build="$BUILD" --host="$HOST" --without-cuda --without-libpci
    - make -j"$CPU_COUNT" install

requirements:
  build:
    - ${{ compiler('c') }}
    - ${{ stdlib('c') }}
    - make
  run_exports:
    # Every release serves the programs of every earlier one.
    - ${{ pin_subpackage('atomrt', upper_bound=None) }}

tests:
  - script:
      - atomrt info

about:
  summary: A drop-in replacement for GCC's libatomic
  license: MIT
  license_file: LICENSE
