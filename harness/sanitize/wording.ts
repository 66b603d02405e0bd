/** The sentences of the sanitizer's reports. */
import { Writer } from '../../cores/core';
import { type DmaRace, type LostUpdate, type Touch, type UnsetUse, Use } from '../../cores/sanitizer/suspicion';
import { hex, plural } from '../base/format';
import type { StackFrame } from '../base/records';
import { describePlace } from '../messages/panic';
import type { Program } from '../session/program';
import type { Span } from '../symbols/spans';
import type { Occupant } from '../symbols/variables/occupants';
import type { Type } from '../symbols/variables/types';
import type { Block, Deed } from './heap';

export type Thing = Occupant | Block;

export const isBlock = (thing: Thing): thing is Block => 'made' in thing;

/** These have the line of `#[global_allocator]`, which would pass for the user's call. */
const RUST_SHIM = /(^|::)__r(ust|g)_/;

export const framesOf = ({ symbols }: Program, addresses: readonly number[]): StackFrame[] =>
  addresses.flatMap(
    (address) => symbols?.framesAt(address).filter((frame) => !RUST_SHIM.test(frame.function ?? '')) ?? { address },
  );

/** `[2].health` */
function pathIn(type: Type | undefined, offset: number): string {
  if (type?.kind === 'array' && type.element.size > 0) {
    return `[${Math.floor(offset / type.element.size)}]${pathIn(type.element, offset % type.element.size)}`;
  }
  const members = type?.kind === 'struct' ? type.members : [];
  const member = members.find((part) => offset >= part.offset && offset < part.offset + part.type.size);
  return member ? `${member.name ? `.${member.name}` : ''}${pathIn(member.type, offset - member.offset)}` : '';
}

const SUBJECTS = { [Writer.Cpu]: 'The ROM', [Writer.Dma]: 'DMA', [Writer.Bios]: 'The BIOS' };

export class Wording {
  constructor(
    private readonly program: Program,
    private readonly thingAt: (address: number) => Thing | undefined,
  ) {}

  overrun(touch: Touch, meant: Thing): string {
    const { start, end } = meant;
    const isBefore = touch.address < start;
    const first = isBefore ? touch.address : Math.max(touch.address, end);
    const last = Math.min(touch.address + touch.size, isBefore ? start : Infinity);
    const gap = isBefore ? start - last : first - end;
    const where = `${gap === 0 ? 'just' : `, ${plural(gap, 'byte')}`} ${isBefore ? 'before the start' : 'past the end'}`;
    const other = this.thingAt(first);
    const victim = other && !(isBlock(other) && other.freed) ? this.name(other) : undefined;
    const onto = victim ? `, ${touch.isWrite ? 'onto' : 'from'} ${victim}` : '';
    return `${this.act({ ...touch, size: last - first })}${gap === 0 ? ' ' : ''}${where} of ${this.whole(meant)}${onto}`;
  }

  afterFree(touch: Touch, block: Block): string {
    return `${this.act(touch)} ${touch.isWrite ? 'to' : 'from'} ${this.part(touch.address, block)}`;
  }

  badFree(pointer: number): string {
    const thing = this.thingAt(pointer);
    if (thing && isBlock(thing) && thing.start === pointer) return `The ROM freed again ${this.whole(thing)}`;
    return `The ROM freed a pointer that no allocator gave it${thing ? `, to ${this.part(pointer, thing)}` : ''}`;
  }

  unset({ use, address, origin, reader, sink, by }: UnsetUse, pc: number): string {
    const { registers } = this.program;
    const target = sink === 0 ? 'hardware' : (registers.at(sink)?.name ?? hex(sink));
    const uses = {
      [Use.Branch]: 'A branch depends on',
      [Use.Address]: 'An address is made from',
      [Use.Hardware]: `${SUBJECTS[by]} gave ${target}`,
    };
    const [there, here] = [reader, pc].map((at) => this.place([at]));
    const copy = origin === address ? '' : `, by way of ${this.at(address)}`;
    return `${uses[use]} a value that was never set, from ${this.at(origin)}${copy}${there === here ? '' : `, read at ${there}`}`;
  }

  lostUpdate({ address, reader, writer, before, after }: LostUpdate): string {
    return (
      `An update of ${this.at(address)} is lost: after it was read at ${this.place([reader])}, an interrupt changed it ` +
      `from ${before} to ${after} at ${this.place([writer])}, and this store overwrites that`
    );
  }

  dmaRace({ address, channel, starter, by }: DmaRace): string {
    const reader = `DMA channel ${channel}, started at ${this.place([starter])}`;
    return `${SUBJECTS[by]} changed ${this.at(address)} before ${reader}, had read it`;
  }

  private act({ by, isWrite, size }: Touch): string {
    return `${SUBJECTS[by]} ${isWrite ? 'wrote' : 'read'} ${plural(size, 'byte')}`;
  }

  private at(address: number): string {
    const thing = this.thingAt(address);
    if (thing) return this.part(address, thing);
    const { core } = this.program;
    const { lowestStack, stackTop } = core.probes.shadow;
    const stack: Span = { start: lowestStack >>> 0, end: stackTop >>> 0 };
    return `${address >= stack.start && address < stack.end ? 'the stack at ' : ''}${hex(address)}`;
  }

  private part(address: number, thing: Thing): string {
    const offset = address - thing.start;
    if (isBlock(thing)) return `${offset === 0 ? 'the start' : `byte ${offset}`} of ${this.whole(thing)}`;
    return this.name({ ...thing, name: thing.name + pathIn(thing.type, offset) });
  }

  private name(thing: Thing): string {
    if (isBlock(thing)) return this.whole(thing);
    return `\`${thing.name}\`${thing.owner ? ` in ${thing.owner}` : ''}`;
  }

  private whole(thing: Thing): string {
    const size = plural(thing.end - thing.start, 'byte');
    if (!isBlock(thing)) return `${this.name(thing)} (${thing.typeName ?? size})`;
    return `a block of ${size} (made ${this.deed(thing.made)}${thing.freed ? `; freed ${this.deed(thing.freed)}` : ''})`;
  }

  private deed({ calls, frame }: Deed): string {
    return `${calls.length > 0 ? `at ${this.place(calls)} ` : ''}in frame ${frame}`;
  }

  private place(addresses: readonly number[]): string {
    const frames = framesOf(this.program, addresses);
    const line = this.program.symbols?.blamedLine(frames);
    return line ? describePlace(line) : (frames.at(0)?.function ?? hex(addresses[0]));
  }
}
