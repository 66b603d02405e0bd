import { Reg } from '../../../r3000/registers';
import type { Context } from '../context';
import type { Service } from '../routine';

const SAVED = [Reg.Ra, Reg.Sp, Reg.Fp, Reg.S0, Reg.S1, Reg.S2, Reg.S3, Reg.S4, Reg.S5, Reg.S6, Reg.S7, Reg.Gp];
export const JUMP_BUFFER_WORDS = SAVED.length;

function setjmp(k: Context, buffer: number): number {
  k.memory.setWords(
    buffer,
    SAVED.map((register) => k.r[register]),
  );
  return 0;
}

/** Unlike C's, it passes a zero on as it is. */
export function longjmp(k: Context, buffer: number, result: number): number {
  k.memory.requireWords(buffer, SAVED.length);
  for (let index = 0; index < SAVED.length; index++) k.r[SAVED[index]] = k.memory.word(buffer, 4 * index);
  return result;
}

export const JUMPS: Service = { routines: { setjmp, longjmp } };
