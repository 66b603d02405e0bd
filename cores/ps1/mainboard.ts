import { built } from '#aot/ps1';
import { Activity } from '../activity';
import { moduleFrom } from '../aot/install';
import { Arena, asWords } from '../arena';
import { COMPILER_ARENA_SIZE } from '../compiler/compiler';
import { type Host, type Phase, type Width, Writer } from '../core';
import type { Disc } from '../disc';
import { type Probes, PROBES_ARENA_SIZE } from '../probes/probes';
import { R3000 } from '../r3000/r3000';
import { Reg } from '../r3000/registers';
import { mayHoldPanicInfo } from '../rust-panic';
import { Scheduler } from '../scheduler';
import { notState } from '../state';
import { DmaChannel, type Irq, type KernelBoard, type KernelMemory, RAM_SIZE } from './board';
import { BIOS, KERNEL_RAM_SIZE, lowBits, physical } from './bus/address';
import { AddressSpace, Region } from './bus/address-space';
import { Ps1Bus } from './bus/bus';
import { Chip } from './bus/memory-control';
import { MIRRORED } from './bus/mirrors';
import type { BusOwner } from './bus/owner';
import { Cdrom } from './cdrom/cdrom';
import { Dma } from './dma/dma';
import { GP0_ADDRESS } from './gpu/commands';
import { Gpu } from './gpu/gpu';
import { Gte } from './gte/gte';
import { Interrupts } from './interrupts';
import { ReplacementKernel } from './kernel/kernel';
import { Mdec } from './mdec/mdec';
import { ps1Probes } from './probe-board';
import { Sio } from './sio/sio';
import { CdAudio } from './spu/cd-audio';
import { Spu } from './spu/spu';
import { Timers, TIMERS_ADDRESS } from './timers';
import { WriteLog } from '../write-log';

const ARENA_SIZE = (7 << 20) + COMPILER_ARENA_SIZE + PROBES_ARENA_SIZE + RAM_SIZE;

const I_STAT = 0x1f801070;
const I_MASK = 0x1f801074;
const CD_INDEX = 0x1f801800;
const CD_COMMAND = 0x1f801801;

/** A loop that only polls may write to these. */
const servesWait = (address: number): boolean => address === I_STAT || address === I_MASK || address === CD_INDEX;

/** A longer stall is spent between instructions, so that events keep their time and no frame is passed over. */
export const MAX_STALL = 1 << 15;

/** The PlayStation's chips, wired together. */
export class Mainboard implements KernelBoard, BusOwner {
  readonly arena = new Arena(ARENA_SIZE);
  readonly scheduler = new Scheduler();
  /** They come first in the arena, where compiled code reaches them with the shortest offsets. */
  private readonly registers = asWords(this.arena.state(4 * Reg.Count));
  readonly space = new AddressSpace(this.arena);
  readonly bus: Ps1Bus;
  readonly probes: Probes;
  readonly r3000: R3000;
  readonly activity: Activity;
  readonly memory: KernelMemory;
  readonly gte: Gte;
  readonly gpu: Gpu;
  readonly spu: Spu;
  readonly sio: Sio;
  readonly cdrom: Cdrom;
  readonly timers: Timers;
  readonly mdec: Mdec;
  readonly writeLog = new WriteLog(this);
  readonly kernel: ReplacementKernel;
  /** False with a BIOS of the user's, which leaves `kernel` unused. */
  hasKernel = false;

  drawing = false;
  mixing = false;
  findsWarnings = false;
  batchesWrites = false;
  /** Whether the kernel's waits may pass in one go. */
  skipsTraps = false;
  frame = 0;
  /** A frame has ended, and `run` has not yet said so. */
  frameEnded = false;
  exited = false;
  usedDrive = false;
  /** The CPU rests until this cycle, or until an interrupt. */
  restsUntil = 0;
  /** The CPU is stalled until this cycle, whatever happens. */
  stalledUntil = 0;

  private readonly interrupts: Interrupts;
  private readonly dma: Dma;

  constructor(
    readonly host: Host,
    readonly region: 'ntsc' | 'pal',
    disc: Disc | undefined,
  ) {
    notState(host);
    const { scheduler, space, registers } = this;
    const { io, control } = space;
    this.bus = new Ps1Bus(this, space);
    this.gte = new Gte(this, built && moduleFrom(built.modules.gte));
    this.probes = ps1Probes(this, registers);
    this.r3000 = new R3000(registers, this.bus, scheduler, this.gte, this.probes);
    this.activity = new Activity(this.r3000.cop0.handling, this);
    this.memory = this.makeKernelMemory();
    const interrupts = (this.interrupts = new Interrupts(this.r3000.cop0));
    const dma = (this.dma = new Dma(this, space, this.bus.timing));
    const gpu = (this.gpu = new Gpu(this));
    const cdAudio = new CdAudio();
    const spu = (this.spu = new Spu(this, cdAudio));
    const mdec = (this.mdec = new Mdec(this));
    const cdrom = (this.cdrom = new Cdrom(this, cdAudio, disc));
    this.sio = new Sio(this);
    this.kernel = new ReplacementKernel(this, this.sio.sio0, cdrom.drive);
    this.timers = new Timers(this, gpu);

    io.attach({ start: 0x1f801000, size: 0x24, device: control, width: 32 });
    io.attach({ start: 0x1f801040, size: 0x20, device: this.sio, width: 16 });
    io.attach({ start: 0x1f801060, size: 0x04, device: control, width: 32 });
    io.attach({ start: 0x1f801070, size: 0x08, device: interrupts, width: 16, sparse: true });
    io.attach({ start: 0x1f801080, size: 0x80, device: dma, width: 32 });
    io.attach({ start: TIMERS_ADDRESS, size: 0x40, device: this.timers, width: 16, sparse: true });
    io.attach({ start: 0x1f801800, size: 0x04, device: cdrom, width: 8, chip: Chip.Cdrom });
    io.attach({ start: 0x1f801810, size: 0x08, device: gpu, width: 32 });
    io.attach({ start: 0x1f801820, size: 0x08, device: mdec, width: 32 });
    io.attach({ start: 0x1f801c00, size: 0x400, device: spu, width: 16, chip: Chip.Spu });

    dma.connect(DmaChannel.MdecIn, mdec);
    dma.connect(DmaChannel.MdecOut, mdec);
    dma.connect(DmaChannel.Gpu, gpu);
    dma.connect(DmaChannel.Cdrom, cdrom);
    dma.connect(DmaChannel.Spu, spu);
  }

  get cycles(): number {
    return this.scheduler.now;
  }

  get scanline(): number {
    return this.gpu.scanline;
  }

  get phase(): Phase {
    return this.gpu.phase;
  }

  get phaseEnd(): number {
    return this.gpu.display.clock.beamAt(this.cycles).until;
  }

  get pc(): number {
    return (this.hasKernel && this.kernel.isRunning ? this.kernel.callerPc : this.r3000.pc) >>> 0;
  }

  get stackPointer(): number {
    return this.r3000.r[Reg.Sp];
  }

  get inKernel(): boolean {
    if (this.hasKernel) return this.kernel.isRunning;
    const pc = physical(this.r3000.pc);
    return pc < KERNEL_RAM_SIZE || pc >= BIOS;
  }

  mayBePanicking(): boolean {
    return mayHoldPanicInfo(
      this,
      this.hasKernel && this.kernel.isRunning ? this.kernel.callersStack : this.stackPointer,
    );
  }

  hasInRegister(value: number): boolean {
    for (let register = 1; register <= Reg.Ra; register++) if (this.r3000.r[register] === value) return true;
    return false;
  }

  raise(irq: Irq): void {
    this.interrupts.raise(irq);
  }

  dmaRequest(channel: DmaChannel): void {
    this.dma.request(channel);
  }

  endFrame(): void {
    this.frame++;
    this.frameEnded = true;
  }

  spend(cycles: number): void {
    if (cycles <= MAX_STALL) this.scheduler.budget -= Math.ceil(cycles) | 0;
    else {
      this.stalledUntil = Math.max(this.stalledUntil, this.scheduler.now) + Math.ceil(cycles);
      this.scheduler.interrupt();
    }
  }

  waitForEvent(): void {
    this.restsUntil = this.scheduler.nextDue;
    this.scheduler.interrupt();
  }

  exit(code: number): void {
    this.exited = true;
    this.scheduler.interrupt();
    this.host.exit(code);
  }

  catchUp(): void {
    if (this.scheduler.budget > 0) return;
    this.scheduler.runDue();
    this.scheduler.interrupt();
  }

  trace(address: number, width: Width, value: number, by = this.inKernel ? Writer.Bios : Writer.Cpu): void {
    if (by === Writer.Cpu && !servesWait(address)) this.activity.note();
    if (by === Writer.Cpu && address === CD_COMMAND) this.usedDrive = true;
    this.writeLog.add(address, value, width, by, this.pc, address === GP0_ADDRESS && this.gpu.inPacket);
  }

  trap(number: number): boolean {
    const end = (this.r3000.pc + 4) | 0;
    this.probes.sanitizer.forget();
    if (this.hasKernel) this.kernel.trap(number);
    this.endTrap(end);
    return this.hasKernel;
  }

  /** After the kernel has thrown `BadAddress`, which compiled code cannot catch: ends the instruction that trapped. */
  abandonTrap(address: number): void {
    const end = (this.r3000.pc + 4) | 0;
    this.kernel.context.abandon(address);
    this.endTrap(end);
    this.scheduler.budget--;
  }

  skipTraps(most: number, cycles: number): number {
    const { scheduler, r3000 } = this;
    const { control } = this.space;
    const isPlain = !r3000.cop0.guarded && Math.max(this.bus.timing.freeAt, control.readyAt) <= scheduler.now + cycles;
    if (!this.skipsTraps || r3000.isObserved || this.probes.flow.isOn || !isPlain) return 0;
    const period = cycles + 1 + control.accessCycles(Chip.Bios, 32, false);
    const turns = Math.max(Math.min(most, ((scheduler.budget - 1) / period) | 0), 0);
    scheduler.budget -= turns * period;
    control.freeAt += turns * period;
    control.readyAt += turns * period;
    return turns;
  }

  peek(address: number, width: Width): number {
    return this.space.peek(address, width) | 0;
  }

  /** For `KernelMemory`. */
  readForKernel(address: number, width: Width): number {
    const region = this.space.regionOf(address);
    if (region === Region.Io) this.catchUp();
    this.noteAccess(address, width >> 3, false);
    return this.space.read(address, width, region) | 0;
  }

  writeForKernel(address: number, width: Width, value: number): void {
    const { shadow, sanitizer } = this.probes;
    // Each exception saves all the registers there.
    if (physical(address) < KERNEL_RAM_SIZE && !shadow.isOn && !sanitizer.isOn)
      return this.space.ram.write(address, width, value);
    const region = this.space.regionOf(address);
    if (region === Region.Io) {
      this.catchUp();
      this.trace(physical(address), width, lowBits(value, width), Writer.Bios);
    }
    this.checkMirror(address, width >> 3, true);
    this.space.write(address, width, value, region);
    this.noteAccess(address, width >> 3, true);
  }

  private endTrap(end: number): void {
    const { r3000, probes } = this;
    if (probes.flow.isOn && r3000.redirected) probes.flow.jumpNow(end, r3000.pc);
    this.space.io.listener?.forget();
  }

  private noteAccess(address: number, length: number, isWrite: boolean): void {
    if (this.probes.shadow.isOn) this.probes.shadow.note(address, length, isWrite);
    if (this.probes.sanitizer.isOn) this.probes.sanitizer.transfers.byKernel(address, length, isWrite);
    if (!isWrite) this.checkMirror(address, length, false);
  }

  private checkMirror(address: number, length: number, isWrite: boolean): void {
    if (this.space.mirrors.collides(physical(address), length, this.stackPointer, isWrite)) {
      this.host.fault('mirrored-access', MIRRORED, address >>> 0, this.pc);
    }
  }

  private makeKernelMemory(): KernelMemory {
    const { space } = this;
    return Object.freeze({
      ram: space.ram.memory.bytes,
      bios: space.bios.bytes,
      read: (address: number, width: Width) => this.readForKernel(address | 0, width) >>> 0,
      write: (address: number, width: Width, value: number) => this.writeForKernel(address | 0, width, value | 0),
      readBytes: (address: number, length: number) => {
        const start = address & (RAM_SIZE - 1);
        this.noteAccess(address | 0, length, false);
        return space.ram.memory.bytes.slice(start, start + length);
      },
      writeBytes: (address: number, bytes: Uint8Array) => {
        this.checkMirror(address | 0, bytes.length, true);
        space.writeBytes(address, bytes);
        this.noteAccess(address | 0, bytes.length, true);
      },
      noteProgram: (address: number, length: number) => space.mirrors.noteProgram(address, length),
      flushInstructionCache: () => space.ram.cache.flush(),
    });
  }
}
