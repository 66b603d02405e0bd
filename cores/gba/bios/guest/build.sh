#!/bin/bash
# Assembles the BIOS into ../image.ts.
cd "$(dirname "$0")" && source ../../../../__tests__/fixtures/sdk/sdk.sh

work=$(mktemp -d)
trap 'rm -r "$work"' EXIT
arm-none-eabi-gcc -mcpu=arm7tdmi -nostdlib -Wl,-Ttext=0 -o "$work/bios.elf" bios.S
gba_rom "$work/bios.elf" "$work/bios.bin"
{
  echo '// Made by guest/build.sh from the sources beside it.'
  echo '// prettier-ignore'
  echo 'export const BIOS_CODE: readonly number[] = ['
  od -An -v -tx4 -w36 --endian=little "$work/bios.bin" | sed -E 's/ ([0-9a-f]{8})/ 0x\1,/g; s/^/ /'
  echo '];'
} >../image.ts
