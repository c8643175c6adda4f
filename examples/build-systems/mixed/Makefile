# One set of flags for C and C++. phial analyses the C, and leaves the C++ as it is.
VPATH = ../src
CC = gcc
FLAGS := -O2 -Werror -I../src $(shell pkg-config --cflags phial)
CFLAGS = $(FLAGS)
CXXFLAGS = $(FLAGS)

reverse: main.o stack.o
	$(CXX) $(FLAGS) $^ -o $@

main.o: main.cc stack.h
	$(COMPILE.cc) $< -o $@

stack.o: stack.h
