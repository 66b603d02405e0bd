CC := arm-none-eabi-gcc
CFLAGS := -mcpu=arm7tdmi -mthumb -O2 -g -Wall -Wextra -ffreestanding -fdebug-prefix-map=$(CURDIR)=.
LDFLAGS := -nostdlib -T gba.ld -Wl,-n,--no-warn-rwx-segments

all: build/one-slot.elf build/two-slots.elf

build/%.elf: src/%.c src/main.c src/sram.c src/start.s src/save.h gba.ld
	mkdir -p build
	$(CC) $(CFLAGS) $(LDFLAGS) -o $@ $(filter %.c %.s,$^) -lgcc
