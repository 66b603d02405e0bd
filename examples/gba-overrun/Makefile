CC := arm-none-eabi-gcc
CFLAGS := -mcpu=arm7tdmi -mthumb -O2 -g -Wall -Wextra -ffreestanding -fdebug-prefix-map=$(CURDIR)=.
LDFLAGS := -nostdlib -T gba.ld -Wl,-n,--no-warn-rwx-segments

build/coins.gba: build/coins.elf
	arm-none-eabi-objcopy -O binary $< $@

build/coins.elf: $(wildcard src/*) gba.ld
	mkdir -p build
	$(CC) $(CFLAGS) $(LDFLAGS) -o $@ $(sort $(filter %.c %.s,$^)) -lgcc
