# meson setup build && ninja -C build
project('reverse', 'c')

# The plugin's options must come after the flag that loads it, so both go in one list.
phial = dependency('phial')
checked = declare_dependency(
  dependencies: phial,
  compile_args: [
    '-fplugin=' + phial.get_variable(pkgconfig: 'plugin'),
    '-fplugin-arg-phial-error=all',
    '-fplugin-arg-phial-embed',
  ],
)

executable('reverse', '../src/main.c', '../src/stack.c', dependencies: checked)
