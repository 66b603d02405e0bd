CC := mipsel-linux-gnu-gcc
CFLAGS := -march=r3000 -mfp32 -msoft-float -mno-abicalls -fno-pic -G0 -O2 -g -Wall -Wextra -ffreestanding \
	-fdebug-prefix-map=$(CURDIR)=.
LDFLAGS := -static -nostdlib -T ps1.ld -Wl,-n,--build-id=none,--no-warn-rwx-segments

build/cube.exe: build/cube.elf
	mipsel-linux-gnu-objcopy -O binary $< $@

build/cube.elf: $(wildcard src/*) ps1.ld
	mkdir -p build
	$(CC) $(CFLAGS) $(LDFLAGS) -o $@ $(sort $(filter %.c,$^))
