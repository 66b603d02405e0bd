import { asHalfwords, asWords } from '../../arena';
import type { FaultKind } from '../../core';
import type { BiosDevice, Board } from '../board';
import { Region, Size } from '../bus/memory';
import { bgAffineSet, objAffineSet } from './affine';
import { checkArguments } from './arguments';
import { arcTan, arcTan2, div, divArm, divisionReturns, sqrt } from './arithmetic';
import { Call, callNumber, LAST_CALL, Report } from './calls';
import { BIOS_CODE, MULTIBOOT_CODE, MULTIBOOT_START } from './image';
import { resetRegisters } from './reset';
import { getJumpList, IDLE_DRIVER_CYCLES, JUMP_LIST, midiKeyToFrequency } from './sound';

/** The sum of a GBA's BIOS, by which programs tell it from a DS. Our last word makes ours the same. */
const CHECKSUM = 0xbaae187f;
const THUMB_SWI = 0xdf00;
const THUMB_BX_LR = 0x4770;
/** A branch to itself, just after the vectors. */
const SPIN = 0x20;

/** The register in which the guest code's `delay` takes its cycles. */
const OWED = 12;
/** What the guest code spends around a service: on a whole call, and on each matrix of an affine one. */
const CALL_OVERHEAD = 12;
const MATRIX_OVERHEAD = 17;

const STREAM_FAULTS: Readonly<Partial<Record<number, string>>> = {
  [Report.BadReference]: 'The LZ77 stream copies from before the start of its output',
  [Report.BadDistance]: 'The LZ77 stream copies from the byte just before, which the call for VRAM cannot do',
  [Report.BadTree]: 'A node of the Huffman tree points outside the tree',
  [Report.BadLength]: 'The stream unpacks to more bytes than its header says',
};

/**
 * Our own BIOS. Dispatch, waiting, copying and unpacking are guest code (see guest/bios.S), so that they take their
 * time on the bus and can be interrupted. For the rest, that code asks the host and then waits out the call's cycles.
 */
export class Bios implements BiosDevice {
  constructor(
    private readonly board: Board,
    private readonly isInUse: boolean,
  ) {
    if (!isInUse) return;
    const words = asWords(board.memory.bios);
    words.set(BIOS_CODE);
    words.set(MULTIBOOT_CODE, MULTIBOOT_START >> 2);
    const stub = [THUMB_SWI | Report.SoundFunction, THUMB_BX_LR];
    for (const entry of JUMP_LIST) asHalfwords(board.memory.bios).set(stub, entry >> 1);
    words[words.length - 1] = CHECKSUM - words.reduce((sum, word) => sum + word);
  }

  softwareInterrupt(comment: number): boolean {
    if (!this.isInUse) return false;
    const { arm7 } = this.board;
    const call = callNumber(comment, arm7.thumb);
    if (arm7.pc >>> 0 < Size.Bios) {
      this.serve(call);
      return true;
    }
    if (call > LAST_CALL) this.jumpToNowhere();
    else checkArguments(call, this.board);
    return call > LAST_CALL;
  }

  private serve(service: number): void {
    const { r, bus } = this.board.arm7;
    if (service === Report.ParentsMode) {
      r[0] = Number(this.board.serial.isParentNormal32);
      return;
    }
    if (service === Report.BadHeader) return this.refuseImage();
    if (service > LAST_CALL && this.reportStream(service, r[0])) return;
    if (service === Call.BgAffineSet) r[OWED] = bgAffineSet(r, bus) - MATRIX_OVERHEAD;
    else if (service === Call.ObjAffineSet) r[OWED] = objAffineSet(r, bus) - MATRIX_OVERHEAD;
    else r[OWED] = Math.max(this.calculate(service, r) - CALL_OVERHEAD, 0);
  }

  /** False if the service is no such report. */
  private reportStream(service: number, address: number): boolean {
    'use javascript';
    const message = STREAM_FAULTS[service];
    if (message) this.fault('bad-compressed-data', message, address);
    return message !== undefined;
  }

  /** Gives the cycles that the call has still to take. */
  private calculate(call: Call, r: Int32Array): number {
    switch (call) {
      case Call.Div:
        return divisionReturns(r[0], r[1]) ? div(r) : this.divideForEver();
      case Call.DivArm:
        return divisionReturns(r[1], r[0]) ? divArm(r) : this.divideForEver();
      case Call.Sqrt:
        return sqrt(r);
      case Call.ArcTan:
        return arcTan(r);
      case Call.ArcTan2:
        return arcTan2(r);
      default:
        return this.perform(call) | 0;
    }
  }

  /** The same for the calls that are no arithmetic. */
  private perform(call: Call): number {
    'use javascript';
    const { r, bus } = this.board.arm7;
    switch (call) {
      case Call.RegisterRamReset:
        return resetRegisters(r[0], bus);
      case Call.MidiKey2Freq:
        return midiKeyToFrequency(r, bus);
      case Call.SoundGetJumpList:
        return getJumpList(r, bus);
      default:
        return IDLE_DRIVER_CYCLES[call] ?? this.lackSoundDriver();
    }
  }

  /** Interrupts go on being served, as on the console. */
  private divideForEver(): number {
    const { host, arm7, pc } = this.board;
    host.crash('division-by-zero', 'Division by zero: the BIOS call never returns', pc);
    arm7.branch(SPIN);
    return 0;
  }

  /** The console's BIOS does not check the number, and reads an address from past the end of its table. */
  private jumpToNowhere(): void {
    const { host, arm7, pc } = this.board;
    host.crash('bad-jump', 'The BIOS has no call of this number, and jumps to nowhere', pc);
    arm7.branchExchange(SPIN);
  }

  private refuseImage(): void {
    'use javascript';
    const message = 'A console would not start this multiboot image: its header is not valid. Run gbafix on it';
    this.fault('bad-header', message, Region.Ewram << 24);
  }

  private lackSoundDriver(): number {
    this.fault('unsupported', "The BIOS's sound driver is not emulated", 0);
    return 0;
  }

  private fault(kind: FaultKind, message: string, address: number): void {
    this.board.host.fault(kind, message, address >>> 0, this.board.pc);
  }
}
