/** The A, B and C tables, through which programs reach the kernel and which they may patch. */
import { Reg } from '../../r3000/registers';
import type { Context } from './context';
import { RAM_ENTRIES } from './guest-code';
import { Low } from './layout';
import { CALL_TABLES, callLabel, type CallTable } from './names';
import type { AnyRoutine, Service } from './routine';

/** In the B table. */
const [FIRST_FILE_CALL, LAST_TTY_CALL] = [0x32, 0x3f];

function dispatch(k: Context, table: CallTable, index: number): void {
  const number = k.r[Reg.T1];
  const address = number >>> 0 < table.size ? k.memory.word(table.address + 4 * number) : 0;
  if (address === 0) k.crashOnCall(index, number);
  else k.jump(address);
}

export function installCallTables(k: Context): void {
  for (const { address, size, names } of CALL_TABLES) {
    const entries = new Int32Array(size);
    names.forEach((name, number) => {
      if (name) entries[number] = RAM_ENTRIES[name] ?? k.stubs.addressOfNamed(name);
    });
    k.memory.setBytes(address, new Uint8Array(entries.buffer));
  }
}

/** The A table's calls on files and the TTY become those of the B table, with any patches. */
function copyFileCalls({ memory }: Context): void {
  const [a, b] = CALL_TABLES;
  for (let number = FIRST_FILE_CALL; number <= LAST_TTY_CALL; number++) {
    memory.setWord(a.address + 4 * a.names.indexOf(b.names[number]), memory.word(b.address + 4 * number));
  }
}

/** The dispatchers, and a routine that reports itself for each call that `services` lack. */
export function callsBesides(services: readonly Service[]): Service {
  const routines: Record<string, AnyRoutine> = {
    return0: () => 0,
    AdjustA0Table: copyFileCalls,
    GetB0Table: () => Low.TableB,
    GetC0Table: () => Low.TableC,
  };
  const served = new Set([{ routines }, ...services].flatMap((service) => Object.keys(service.routines)));
  const frequent: AnyRoutine[] = [];
  for (const [index, table] of CALL_TABLES.entries()) {
    frequent.push((routines[`call${table.letter}`] = (k) => dispatch(k, table, index)));
    table.names.forEach((name, number) => {
      if (!name || served.has(name) || name in RAM_ENTRIES) return;
      routines[name] = (k) => {
        k.unsupported(`The kernel call ${callLabel(table, number)} ${name} is not emulated`);
        return 0;
      };
    });
  }
  return { routines, frequent };
}
