# make -j                        builds, with phial as a gate
# make -j CPPFLAGS=-DWITH_BUG    fails (after `make clean`)
# make -j CC='ccache gcc'        and CC='icecc gcc' need nothing more
# make report                    lists the findings that the objects carry
VPATH = ../src
CC = gcc
CFLAGS = -O2 -Werror
PHIAL := $(shell pkg-config --cflags phial) -fplugin-arg-phial-embed
OBJECTS = main.o stack.o

reverse: $(OBJECTS)
	$(CC) $(CFLAGS) $^ -o $@

# With -MMD, an object also depends on the plugin and on any baseline or models that it reads.
%.o: %.c
	$(CC) $(CPPFLAGS) $(CFLAGS) $(PHIAL) -MMD -MP -c $< -o $@

report: $(OBJECTS)
	phial report $^

clean:
	rm -f reverse $(OBJECTS) $(OBJECTS:.o=.d)

.PHONY: report clean
-include $(OBJECTS:.o=.d)
