common = [gl, cc.find_library('m'), dependency('threads'), dependency('dl')]
harness = declare_dependency(
  include_directories: 'harness',
  link_with: static_library('harness', 'harness/harness.c', dependencies: common),
  dependencies: common,
)

# Every C file under gl/ is a test.
here = meson.current_source_dir()
foreach source : run_command('sh', '-c', 'cd "$0" && find gl -name "*.c" | sort', here, check: true).stdout().split()
  name = source.substring(0, -2)
  test(name, executable(name.underscorify(), source, dependencies: harness), protocol: 'tap', timeout: 300)
endforeach
