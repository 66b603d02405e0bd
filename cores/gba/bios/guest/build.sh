#!/bin/bash
# Assembles the BIOS into ../image.ts.
cd "$(dirname "$0")" && source ../../../../__tests__/fixtures/sdk/sdk.sh

work=$(mktemp -d)
trap 'rm -r "$work"' EXIT
# Past the addresses that SoundGetJumpList gives.
multiboot=0x2900
arm-none-eabi-gcc -mcpu=arm7tdmi -marm -Os -ffreestanding -c -o "$work/multiboot.o" multiboot.c
arm-none-eabi-objcopy --rename-section .text=.multiboot "$work/multiboot.o"
arm-none-eabi-gcc -mcpu=arm7tdmi -nostdlib -Wl,-Ttext=0,--section-start=.multiboot=$multiboot -o "$work/bios.elf" \
  bios.S "$work/multiboot.o"

words() {
  arm-none-eabi-objcopy -O binary --only-section="$2" "$work/bios.elf" "$work/section.bin"
  echo '// prettier-ignore'
  echo "export const $1: readonly number[] = ["
  od -An -v -tx4 -w36 --endian=little "$work/section.bin" | sed -E 's/ ([0-9a-f]{8})/ 0x\1,/g; s/^/ /'
  echo '];'
}

{
  echo '// Made by guest/build.sh from the sources beside it.'
  words BIOS_CODE .text
  echo "export const MULTIBOOT_START = $multiboot;"
  words MULTIBOOT_CODE .multiboot
} >../image.ts
