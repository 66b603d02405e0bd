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
  private readonly exitSwi: number;
  private readonly exitRegister: number;

  constructor(
    private readonly board: Board,
    private readonly agbPrint: AgbPrint,
    exitCall: NonNullable<DeviceOptions['exitCall']> = USUAL_EXIT,
  ) {
    ({ swi: this.exitSwi, register: this.exitRegister } = exitCall);
    this.mgba = new MgbaLog(board.host);
    this.nocash = new NocashLog(board);
  }

  read(address: number, width: Width): number {
    'use javascript';
    const value = this.mgba.read(address, width);
    return value === NO_ANSWER ? this.nocash.read(address, width) : value;
  }

  write(address: number, width: Width, value: number): boolean {
    'use javascript';
    if (address !== TEST_MARKER) return this.mgba.write(address, width, value) || this.nocash.write(address, value);
    this.board.host.mark();
    return true;
  }

  softwareInterrupt(comment: number): boolean {
    const { board } = this;
    const { r, thumb, pc } = board.arm7;
    if (pc >>> 0 < Size.Bios) return false;
    const call = callNumber(comment, thumb);
    if (comment === (thumb ? DebugCall.ThumbSemihosting : DebugCall.ArmSemihosting)) this.semihost();
    else if (call === this.exitSwi) board.exit(r[this.exitRegister]);
    else if (call === DebugCall.AgbPrintFlush || call === DebugCall.VbaPrint) this.print(call);
    else return false;
    return true;
  }

  marker(): void {
    'use javascript';
    this.nocash.marker();
  }

  private semihost(): void {
    'use javascript';
    semihost(this.board);
  }

  private print(call: DebugCall): void {
    'use javascript';
    const { host, bus, arm7 } = this.board;
    if (call === DebugCall.AgbPrintFlush) this.agbPrint.flush();
    else printString(host, readString(bus, arm7.r[0]));
  }
}
