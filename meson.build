project(
  'cepfast',
  'c',
  'cython',
  version: files('csrc/version.txt'),
  license: 'BSD-3-Clause',
  meson_version: '>=1.4',
  default_options: [
    'c_std=c17',
    'buildtype=release',
    'warning_level=2',
    # Released wheels turn it on. As a default it would fail on free-threaded Python.
    'python.allow_limited_api=false',
  ],
)

subdir('csrc/core')
subdir('cepfast')
