#!/bin/bash
# Rebuilds the ROMs that are committed in each example's build/ folder.
cd "$(dirname "$0")" && source ../__tests__/fixtures/sdk/sdk.sh

(cd gba-three-dots && rom_rust build/three-dots.elf && gba_rom build/three-dots.{elf,gba})
(cd gba-panic && rom_rust build/doors.elf)
(cd ps1-triangle && rom_rust build/triangle.elf && ps1_exe build/triangle.{elf,exe})

for makefile in */Makefile; do
  make --silent --always-make -C "$(dirname "$makefile")"
done
chmod -x */build/*
