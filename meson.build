project(
  'ferrogl',
  'c',
  version: run_command('sed', '-n', 's/^version = "\\(.*\\)"$/\\1/p', 'Cargo.toml', check: true).stdout().strip(),
  license: 'MIT OR Apache-2.0',
  meson_version: '>=0.61',
  default_options: ['c_std=gnu11', 'warning_level=2', 'werror=true'],
)

add_project_arguments('-D_GNU_SOURCE', language: 'c')

if not get_option('system_gl')
  # Relative folders start from the top of the source.
  source = meson.project_source_root()
  if get_option('prebuilt') != ''
    ferrogl = source / get_option('prebuilt') / 'ferrogl'
    run_ferrogl = [ferrogl]
  else
    profile = get_option('cargo_profile')
    cargo_target = get_option('cargo_target_dir')
    if cargo_target == ''
      cargo_target = run_command('sh', '-c', 'printf %s "${CARGO_TARGET_DIR:-target}"', check: true).stdout()
    endif
    ferrogl = source / cargo_target / (profile == 'dev' ? 'debug' : profile) / 'ferrogl'
    run_ferrogl = [
      find_program('cargo'), 'run', '--locked', '--profile', profile,
      '--manifest-path', files('Cargo.toml'), '--target-dir', source / cargo_target, '--',
    ]
  endif

  # Cargo knows what is stale. The output is named as a header so that C programs wait for it but are not relinked.
  library_built = custom_target(
    'cargo',
    output: 'library-built.h',
    command: [
      'sh', '-c', 'stamp=$1; shift; "$@" >/dev/null && { [ -e "$stamp" ] || touch "$stamp"; }', 'sh', '@OUTPUT@',
      run_ferrogl, 'libdir',
    ],
    build_always_stale: true,
    build_by_default: true,
    console: true,
  )
  subdir('packaging')
endif

if get_option('tests')
  subdir('tests-c')
endif
