import type { Board } from '../board';
import { MAX_STRING, printString, readString } from './text';

const enum Operation {
  Open = 0x01,
  Close = 0x02,
  WriteCharacter = 0x03,
  WriteString = 0x04,
  Write = 0x05,
  IsTerminal = 0x09,
  Exit = 0x18,
  ExitExtended = 0x20,
}

/** ADP_Stopped_ApplicationExit; every other reason is a failure. */
const NORMAL_EXIT = 0x20026;
const CONSOLE_NAME = ':tt';
/** The handle that opening it gives. Programs that never open it use this one or the next, for errors. */
const CONSOLE = 1;
const FAILED = -1;

/** ARM semihosting, as far as the console and exits: a ROM gets none of the host's files or commands. */
export function semihost(board: Board): void {
  const { host, bus } = board;
  const { r } = board.arm7;
  const argument = (index: number): number => bus.peek((r[1] & ~3) + 4 * index, 32);
  const isConsole = (): boolean => argument(0) === CONSOLE || argument(0) === CONSOLE + 1;
  switch (r[0]) {
    case Operation.WriteCharacter:
      return host.print(bus.peek(r[1], 8));
    case Operation.WriteString:
      return printString(host, readString(bus, r[1]));
    case Operation.Write: {
      const length = argument(2) >>> 0;
      const written = isConsole() ? Math.min(length, MAX_STRING) : 0;
      for (let i = 0; i < written; i++) host.print(bus.peek(argument(1) + i, 8));
      r[0] = length - written;
      return;
    }
    case Operation.Open:
      r[0] = readString(bus, argument(0), CONSOLE_NAME.length + 1) === CONSOLE_NAME ? CONSOLE : FAILED;
      return;
    case Operation.Close:
      r[0] = isConsole() ? 0 : FAILED;
      return;
    case Operation.IsTerminal:
      r[0] = isConsole() ? 1 : FAILED;
      return;
    case Operation.Exit:
      return board.exit(r[1] === NORMAL_EXIT ? 0 : 1);
    case Operation.ExitExtended:
      return board.exit(argument(0) === NORMAL_EXIT ? argument(1) | 0 : 1);
    default:
      host.fault('unsupported', 'Semihosting offers only console output and exit', 0, board.pc);
      r[0] = FAILED;
  }
}
