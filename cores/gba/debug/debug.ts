import type { Width } from '../../core';
import { Call, callNumber } from '../bios/calls';
import { NO_ANSWER, type Board, type DebugDevice, type DeviceOptions } from '../board';
import { Size } from '../bus/memory';
import type { AgbPrint } from './agb-print';
import { MgbaLog } from './mgba';
import { NocashLog } from './nocash';
import { semihost } from './semihosting';
import { printString, readString } from './text';

const enum DebugCall {
  ThumbSemihosting = 0xab,
  ArmSemihosting = 0x123456,
  AgbPrintFlush = 0xfa,
  VbaPrint = 0xff,
}

/** agb's test runner writes here before and after each test's body. */
const TEST_MARKER = 0x04fff800;
/** gba_test's choice. Naming another call gives CustomHalt back to the program. */
const USUAL_EXIT = { swi: Call.CustomHalt, register: 0 };

/** The ways in which programs talk to emulators and debuggers. None takes time. */
export class Debug implements DebugDevice {
  private readonly mgba: MgbaLog;
  private readonly nocash: NocashLog;

  constructor(
    private readonly board: Board,
    private readonly agbPrint: AgbPrint,
    private readonly exitCall: NonNullable<DeviceOptions['exitCall']> = USUAL_EXIT,
  ) {
    this.mgba = new MgbaLog(board.host);
    this.nocash = new NocashLog(board);
  }

  read(address: number, width: Width): number {
    const value = this.mgba.read(address, width);
    return value === NO_ANSWER ? this.nocash.read(address, width) : value;
  }

  write(address: number, width: Width, value: number): boolean {
    if (address !== TEST_MARKER) return this.mgba.write(address, width, value) || this.nocash.write(address, value);
    this.board.host.mark();
    return true;
  }

  softwareInterrupt(comment: number): boolean {
    const { board, exitCall } = this;
    const { r, thumb, pc } = board.arm7;
    if (pc >>> 0 < Size.Bios) return false;
    const call = callNumber(comment, thumb);
    if (comment === (thumb ? DebugCall.ThumbSemihosting : DebugCall.ArmSemihosting)) semihost(board);
    else if (call === exitCall.swi) board.exit(r[exitCall.register]);
    else if (call === DebugCall.AgbPrintFlush) this.agbPrint.flush();
    else if (call === DebugCall.VbaPrint) printString(board.host, readString(board.bus, r[0]));
    else return false;
    return true;
  }

  marker(): void {
    this.nocash.marker();
  }
}
