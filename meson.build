project(
  'ferrogl',
  'c',
  version: '0.1.0',
  license: 'MIT OR Apache-2.0',
  meson_version: '>=0.61',
  default_options: ['c_std=gnu11', 'warning_level=2', 'werror=true'],
)

add_project_arguments('-D_GNU_SOURCE', language: 'c')
cc = meson.get_compiler('c')

if get_option('system_gl')
  gl = declare_dependency(dependencies: [dependency('osmesa'), dependency('gl'), dependency('egl')])
else
  profile = get_option('cargo_profile')
  cargo_target = meson.project_source_root() / 'target'
  ferrogl = cargo_target / (profile == 'dev' ? 'debug' : profile) / 'ferrogl'
  libdir = cargo_target / (profile == 'dev' ? 'debug' : profile) / 'lib'

  # Cargo knows what is stale. The output is named as a header so that C programs wait for it but are not relinked.
  library_built = custom_target(
    'cargo',
    output: 'library-built.h',
    command: [
      'sh', '-c', 'stamp=$1; shift; "$@" >/dev/null && { [ -e "$stamp" ] || touch "$stamp"; }', 'sh', '@OUTPUT@',
      find_program('cargo'), 'run', '--quiet', '--profile', profile,
      '--manifest-path', files('Cargo.toml'), '--target-dir', cargo_target, '--', 'libdir',
    ],
    build_always_stale: true,
    build_by_default: true,
    console: true,
  )
  headers = declare_dependency(include_directories: 'include', sources: library_built)
  # RPATH, unlike RUNPATH, also holds for what toolkits open and link to.
  gl = declare_dependency(
    dependencies: headers,
    link_args: ['-Wl,--push-state,--no-as-needed', '-L' + libdir, '-lGL', '-Wl,--pop-state,--disable-new-dtags,-rpath,' + libdir],
  )
endif

subdir('tests-c')
