project(
  'cepfast',
  'c',
  'cython',
  version: '0.1.0',
  license: 'BSD-3-Clause',
  meson_version: '>=1.4',
  default_options: ['c_std=c17', 'buildtype=release', 'warning_level=2'],
)

subdir('csrc')
subdir('cepfast')
