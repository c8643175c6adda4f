# cmake -G Ninja -B build && ninja -C build
cmake_minimum_required(VERSION 3.16)
project(reverse C)

add_executable(reverse ../src/main.c ../src/stack.c)

find_package(phial REQUIRED)
phial_enable(reverse ERROR EMBED)
