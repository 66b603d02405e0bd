CC := arm-none-eabi-gcc
CFLAGS := -mcpu=arm7tdmi -mthumb -O2 -g -Wall -Wextra -ffreestanding -fdebug-prefix-map=$(CURDIR)=.
LDFLAGS := -nostdlib -T gba.ld -Wl,-n,--no-warn-rwx-segments

build/tug-of-war.elf: $(wildcard src/*) gba.ld
	mkdir -p build
	$(CC) $(CFLAGS) $(LDFLAGS) -o $@ $(sort $(filter %.c %.s,$^)) -lgcc
