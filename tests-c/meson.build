cc = meson.get_compiler('c')

if get_option('system_gl')
  gl = declare_dependency(dependencies: [dependency('osmesa'), dependency('gl'), dependency('egl')])
else
  libdir = import('fs').parent(ferrogl) / 'lib'
  headers = declare_dependency(include_directories: '../include', sources: library_built)
  # RPATH, unlike RUNPATH, also holds for what toolkits open and link to.
  gl = declare_dependency(
    dependencies: headers,
    link_args: ['-Wl,--push-state,--no-as-needed', '-L' + libdir, '-lGL', '-Wl,--pop-state,--disable-new-dtags,-rpath,' + libdir],
  )
endif

common = [gl, cc.find_library('m'), dependency('threads'), dependency('dl'), dependency('x11')]
harness = declare_dependency(
  include_directories: 'harness',
  link_with: static_library('harness', 'harness/harness.c', 'harness/x_server.c', dependencies: common),
  dependencies: common,
)

# Every C file under gl/, guest/ and winsys/ is a test.
programs = {
  'toolkits/freeglut': [dependency('glut')],
  'toolkits/glfw': [dependency('glfw3'), dependency('glew')],
  'toolkits/sdl2': [dependency('sdl2')],
}
list_sources = ['sh', '-c', 'cd "$0" && find gl guest winsys -name "*.c" | sort', meson.current_source_dir()]
foreach source : run_command(list_sources, check: true).stdout().split()
  programs += {source.substring(0, -2): []}
endforeach

foreach name, toolkits : programs
  program = executable(name.underscorify(), name + '.c', dependencies: [harness, toolkits], build_by_default: false)
  test(name, program, protocol: 'tap', timeout: 300, env: {'SOURCE_ROOT': meson.project_source_root()})
endforeach

if not get_option('system_gl')
  open = executable('open', 'loader/open.c', dependencies: [headers, dependency('dl')], export_dynamic: true)
  test('loader', find_program('loader/check'), args: [ferrogl, open], protocol: 'tap', timeout: 300)
  executable('glut-example', '../examples/glut.c', dependencies: [gl, dependency('glut')])
endif
