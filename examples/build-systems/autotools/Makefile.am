AM_CFLAGS = $(PHIAL_CFLAGS)

bin_PROGRAMS = reverse
reverse_SOURCES = src/main.c src/stack.c src/stack.h
