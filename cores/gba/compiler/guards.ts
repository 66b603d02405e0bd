/** The tests by which compiled code makes sure that a transfer is as plain as was planned. */
import type { CpuCode } from '../../arm7/compiler/cpu-code';
import type { Instruction } from '../../arm7/compiler/instruction';
import { INDEX, pushAddress } from '../../arm7/compiler/transfer';
import { ArmBit } from '../../arm7/decode';
import { type Code, Load, Op } from '../../compiler/wasm/code';
import { Io } from '../bus/io-map';
import { GamePak, onGamePak } from '../bus/timing';
import { isAligned, isWorkRam, regionOf, startOf, Window, type Windows } from './windows';

/** Whether the transfer could overwrite compiled code. */
export const mayHitCode = (instruction: Instruction, window: Window): boolean =>
  !instruction.has(ArmBit.Load) && isWorkRam(window);

/** Pushes whether the transfer is aligned, inside the window and clear of code; and sets INDEX. */
export function testWindow(
  cpu: CpuCode,
  instruction: Instruction,
  windows: Windows,
  window: Window,
  codeMap: number,
): void {
  const { code } = cpu;
  const { unit, count } = instruction;
  const start = startOf(window);
  const size = windows.sizes[window];
  pushAddress(cpu, instruction, start);
  code.tee(INDEX);
  if (isAligned(window)) {
    code.with(Op.And, -size | (unit - 1));
    if (count > 1)
      code
        .get(INDEX)
        .with(Op.GtU, size - unit * count)
        .op(Op.Or);
    if (mayHitCode(instruction, window)) {
      pushCodeMarks(code, count, codeMap + (windows.offsets[window] >> 2), size);
      code.op(Op.Or);
    }
    return void code.op(Op.Eqz);
  }
  // A misaligned index becomes a huge one. V8's first tier calls out for a rotation, which would do the same.
  if (unit > 1)
    code
      .get(INDEX)
      .with(Op.Shl, 32 - (unit >> 1))
      .op(Op.Or);
  code.with(Op.LeU, size - unit * count);
  // A store to WAITCNT works on the prefetcher, whose state is kept up to date only in the interpreter.
  if (window === Window.Io && !instruction.has(ArmBit.Load)) {
    code.get(INDEX).with(Op.And, ~3).with(Op.Ne, Io.Waitcnt).op(Op.And);
  }
  if (count > 1 && onGamePak(regionOf(window))) {
    code.get(INDEX).with(Op.Add, start).with(Op.And, GamePak.BurstMask);
    code.with(Op.LeU, GamePak.BurstMask + 1 - unit * count).op(Op.And);
  }
}

/** Pushes 0 if none of `count` words from INDEX on is compiled code. INDEX may lie outside the window's `size`. */
export function pushCodeMarks(code: Code, count: number, map: number, size: number): void {
  // The last load may overlap the one before it.
  const step = count >= 4 ? 4 : Math.min(count, 2);
  const kind = step === 4 ? Load.I32 : step === 2 ? Load.U16 : Load.U8;
  for (let word = 0; word < count; word += step) {
    code
      .get(INDEX)
      .with(Op.And, size - 1)
      .with(Op.ShrU, 2);
    code.load(kind, map + Math.min(word, count - step));
    if (word > 0) code.op(Op.Or);
  }
}
