# meson setup build && ninja -C build
project('reverse', 'c')

executable('reverse', '../src/main.c', '../src/stack.c',
           dependencies: dependency('phial'),
           c_args: ['-fplugin-arg-phial-error=all', '-fplugin-arg-phial-embed'])
