# What is installed. The library's folder holds its headers and pkg-config files too, so that nothing shadows the
# system's OpenGL unless a build asks for it. A wheel is the same tree inside the Python package.
in_python = get_option('python_package')
if in_python
  python = import('python').find_installation()
  package = python.get_install_dir(pure: false) / 'ferrogl'
  python.install_sources(
    '../python/ferrogl/__init__.py', '../python/ferrogl/__main__.py', '../python/ferrogl/py.typed',
    pure: false, subdir: 'ferrogl',
  )
endif
# The command looks for the libraries at ../lib/ferrogl, so neither follows `bindir` or `libdir`.
command_dir = in_python ? package / 'bin' : 'bin'
library_dir = in_python ? package / 'lib/ferrogl' : 'lib/ferrogl'
data_dir = get_option('datadir')

names = [['ferrogl', command_dir]]
# The bare names are copies, since wheels and many ways of copying a folder drop links.
foreach library : [
  'libferrogl.so', 'libferrogl-clock.so', 'libferrogl-redirect.so',
  'libGL.so.1', 'libGL.so',
  'libGLX.so.0', 'libGLX.so',
  'libOpenGL.so.0', 'libOpenGL.so',
  'libEGL.so.1', 'libEGL.so',
  'libOSMesa.so.8', 'libOSMesa.so.6', 'libOSMesa.so',
]
  names += [[library, library_dir]]
endforeach
names += [
  ['ferrogl.1', in_python ? false : get_option('mandir') / 'man1'],
  ['ferrogl.bash', in_python ? false : data_dir / 'bash-completion/completions'],
  ['_ferrogl', in_python ? false : data_dir / 'zsh/site-functions'],
  ['ferrogl.fish', in_python ? false : data_dir / 'fish/vendor_completions.d'],
]

outputs = []
folders = []
foreach name : names
  outputs += name[0]
  folders += name[1]
endforeach
custom_target(
  'stage',
  output: outputs,
  command: [find_program('stage'), ferrogl, '@OUTDIR@'],
  depends: library_built,
  build_always_stale: true,
  install: true,
  install_dir: folders,
)

install_subdir('../include', install_dir: library_dir)
# Builds check these versions, which are those of the interfaces.
foreach name, api : {
  'gl': ['GL', '3.3'], 'opengl': ['OpenGL', '3.3'], 'glx': ['GLX', '1.4'], 'egl': ['EGL', '1.5'], 'osmesa': ['OSMesa', '11.2.0'],
}
  configure_file(
    input: 'library.pc.in',
    output: name + '.pc',
    configuration: {'LIBRARY': api[0], 'VERSION': api[1]},
    install_dir: library_dir / 'pkgconfig',
  )
endforeach

if not in_python
  install_data('../README.md', '../LICENSE-APACHE', '../LICENSE-MIT', install_dir: data_dir / 'doc/ferrogl')
  install_subdir('../docs', install_dir: data_dir / 'doc/ferrogl')
  install_subdir('../examples', install_dir: data_dir / 'doc/ferrogl')
endif
