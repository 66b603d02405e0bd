import type { Activity } from './activity';
import type { Arena } from './arena';
import type { Cable, LinkPort } from './cable';
import type { Probes } from './probes/probes';
import type { Access } from './probes/shadow';
import type { Thresholds } from './compiler/thresholds';
import type { RegisterTable } from './registers';
import type { Sockets } from './sockets';
import type { Judge } from './sanitizer/suspicion';

export type ConsoleName = 'gba' | 'ps1';
export type Engine = 'compiled' | 'interpreter';
/** The size of an access, in bits. */
export type Width = 8 | 16 | 32;

/** What never changes about a console. */
export interface ConsoleSpec {
  readonly name: ConsoleName;
  readonly cyclesPerSecond: number;
  readonly sampleRate: number;
  /** Each button's bit number in the mask that `setButtons` takes. */
  readonly buttons: Readonly<Record<string, number>>;
  readonly padCount: number;
  readonly registers: RegisterTable;
}

export interface Picture {
  readonly width: number;
  readonly height: number;
  /** 15: five bits a channel, red lowest, bit 15 clear. 24: 0xBBGGRR. */
  readonly depth: 15 | 24;
  readonly pixels: Uint16Array | Uint32Array;
}

export const enum Writer {
  Cpu,
  Dma,
  Bios,
}

export const enum Phase {
  Draw,
  HBlank,
  VBlank,
}

/** In the order of the mGBA debug port. */
export const enum Level {
  Fatal,
  Error,
  Warn,
  Info,
  Debug,
}

/** The faults that are looked for only under `sanitize`. */
export const SANITIZER_KINDS = [
  'uninitialised-value',
  'buffer-overflow',
  'use-after-free',
  'bad-free',
  'interrupt-race',
  'dma-race',
] as const;

/** Mistakes that hardware forgives in silence; `unsupported` alone is ours, not the program's. */
export const FAULT_KINDS = [
  'unmapped-access',
  'null-access',
  'read-only-write',
  'write-only-read',
  'reserved-value',
  'byte-write-to-video',
  'misaligned-access',
  'bad-dma',
  'stack-overflow',
  'bad-compressed-data',
  'bad-header',
  'load-delay-hazard',
  'stale-instruction-cache',
  'bad-save-access',
  'mirrored-access',
  'division-by-zero',
  'gpu-overflow',
  'stale-texture-cache',
  'gte-hazard',
  ...SANITIZER_KINDS,
  'unsupported',
] as const;
export type FaultKind = (typeof FAULT_KINDS)[number];

/** What works, but may show on screen or fail on some consoles. */
export const WARNING_KINDS = ['tearing', 'sprite-overflow', 'oversized-primitive', 'unportable'] as const;
export type WarningKind = (typeof WARNING_KINDS)[number];

/** Ways in which a program stops for good without saying so. */
export const CRASH_KINDS = [
  'undefined-instruction',
  'bad-jump',
  'exception',
  'division-by-zero',
  'deadlock',
  'abort',
  'assert',
] as const;
export type CrashKind = (typeof CRASH_KINDS)[number];

/**
 * Where a core reports what the program does. During each call `cycles`, `scanline`, `phase` and
 * the CPU's registers are current, on either engine. Nothing a host does here takes emulated time.
 * A `pc` is the program's own instruction: for DMA the one that started the channel, for the BIOS
 * the one that called it.
 */
export interface Host extends Partial<Judge> {
  /**
   * A write to a hardware register; debug ports are left out. `address` is free of mirrors.
   * `continues` marks a word of a packet other than its first (see `Register.decodePacket`).
   */
  write(address: number, value: number, width: Width, by: Writer, pc: number, continues: boolean): void;
  /** The same for `count` words that DMA sends to one port. Only the first may begin a packet. */
  writeBurst(address: number, words: Int32Array, start: number, count: number, pc: number, continues: boolean): void;
  /** The first `size` words hold whole entries, of `count` writes: see `write-entry.ts` and `Core.batchesWrites`. */
  writeBatch(entries: Int32Array, size: number, count: number): void;
  /** One whole log record. The bytes are only valid during the call. */
  log(level: Level, text: Uint8Array): void;
  /** One byte of a character stream, such as a TTY. */
  print(byte: number): void;
  /** The program marked the start or the end of a timed test body. */
  mark(): void;
  /** `message` is a fixed sentence with no address in it, so that reporting allocates nothing. */
  fault(kind: FaultKind | WarningKind, message: string, address: number, pc: number): void;
  overrun?(overrun: Overrun): void;
  crash(kind: CrashKind, message: string, pc: number): void;
  /** The program is calling the BIOS to reset the console, and its stack is still whole. */
  restart?(): void;
  /** From here on the CPU executes nothing; the devices still finish each frame. */
  exit(code: number): void;
  /** The instruction at a breakpoint is about to execute. */
  breakpoint(pc: number): void;
  /** A watched byte has been read or written: see `Shadow`. */
  access?(access: Access): void;
  /**
   * The save, or the card in this slot, now has `bytes` at `offset`. Those that differ changed from first to last, in so
   * many even `steps`, and a power cut could have come after any. The bytes are only valid during the call.
   */
  saved?(slot: number, offset: number, bytes: Uint8Array, steps: number): void;
  /** The program has taken this sector from the drive, or the drive is playing it as XA audio. */
  discRead?(sector: number): void;
  /** What is in the link port. With none, a port that is plugged in hears nothing. */
  readonly cable?: Cable;
  /** One signed 16-bit stereo sample, while `Core.mixing` is set. */
  sample(left: number, right: number): void;
  /**
   * Runs `load`, which makes a WebAssembly module of the program's code, in whatever way suits the engine. Until this
   * returns, a call of one of its functions with 0 does nothing.
   */
  loadGuestCode?<Unit extends (block: number) => unknown>(load: () => Unit[]): Unit[];
}

/** A store past the end of a memory, which changes bytes that the core does not know to be in use. */
export interface Overrun {
  /** For the `mirrored-access` that it may turn out to be. */
  readonly message: string;
  readonly address: number;
  /** Where it lands. */
  readonly home: number;
  readonly size: number;
  readonly value: number;
  readonly pc: number;
}

/** Sees every instruction. While one is set the core interprets and skips nothing but halts, so it is for short looks. */
export interface Observer {
  /** Before the instruction at `pc` executes. */
  instruction(pc: number): void;
  /** Each load and store by the CPU, after it happened. */
  access?(address: number, width: Width, isWrite: boolean): void;
}

/** The CPU as a debugger sees it. */
export interface CpuPort {
  /** The address of the instruction that is executing, or between two the next one. Unsigned. */
  readonly pc: number;
  /**
   * Unsigned, by GDB's numbers. ARM: r0 to r14, pc 15, cpsr 25.
   * MIPS: r0 to r31, then sr, lo, hi, badvaddr, cause, pc. A load still in its delay slot counts as landed.
   */
  get(register: number): number;
  set(register: number, value: number): void;
  /** Goes on at `address`, taking no time. On ARM, bit 0 selects Thumb. */
  jump(address: number): void;
  /**
   * Puts aside all that the CPU was doing (a halt, a BIOS call, a delay slot) and leaves it awake, in
   * the program's usual mode, on its usual stack. `leaveCall` takes the result and undoes this.
   */
  enterCall(allowInterrupts: boolean): object;
  leaveCall(context: object): void;
  /** An address that no program uses and that is always a breakpoint: where a called function returns to. */
  readonly callReturnAddress: number;
  /** Inside the BIOS or kernel: the registers of the program that called it or was interrupted, numbered as in `get`. */
  callerRegisters(): number[] | undefined;
}

/** One of the PS1 kernel's events. */
export interface PolledEvent {
  /** Of the word that has its state. */
  readonly address: number;
  readonly kind: number;
  readonly spec: number;
  /** Why it cannot become ready, if that is the event's own doing. */
  readonly obstacle?: string;
  /** For a call that returns only once it is ready. */
  readonly returnsTo?: number;
}

/** What a console is in the middle of, as far as its registers do not show it. */
export interface UnderWay {
  /** A bit for each interrupt that may yet be raised if the program does nothing. */
  readonly comingInterrupts: number;
  /** Whether the program has set up a link port with a cable in it, so that another console can end a wait. */
  readonly usesCable?: boolean;
  /** The packet that the GPU waits for the rest of, or has yet to hand over. */
  readonly gpuPacket?: { readonly kind: 'upload' | 'download' | 'command' | 'polyline'; readonly words: number };
  /** The event that the next instruction, a call of the kernel, asks about. */
  readonly event?: PolledEvent;
  /** Whether the kernel is at work on a memory card, which can take a minute. */
  readonly usesCard?: boolean;
  /** Whether the program has used the drive; and whether it has, and that is empty. */
  readonly usesDrive?: boolean;
  readonly lacksDisc?: boolean;
  /** A fault of the CPU's from which no handler has returned. `number` counts them, and `registers` are as in `get`. */
  readonly exception?: {
    readonly kind: CrashKind;
    readonly message: string;
    readonly pc: number;
    readonly registers: readonly number[];
    readonly number: number;
    /** False once the program may have jumped out of the handler, and gone on. */
    readonly isHeld: boolean;
  };
}

export const enum Stop {
  /** Vertical blank began. */
  Frame,
  /** The cycle limit was reached. */
  Limit,
  /** `stop()` was called. */
  Asked,
}

/** What a clock's battery keeps. */
export interface ClockState {
  /** In seconds since 2000 began, with a fraction. */
  readonly time: number;
  /** The chip's own. */
  readonly settings: readonly number[];
}

/**
 * The one interface that the harness knows. All machines of one program take turns on one core, so
 * they share its ROM and compiled code; see `state.ts` for what that asks of a core's fields.
 */
export interface Core {
  readonly spec: ConsoleSpec;
  readonly arena: Arena;
  readonly cpu: CpuPort;
  readonly probes: Probes;
  readonly link?: LinkPort;
  readonly sockets?: Sockets;
  /** One that runs on a battery. */
  readonly clock?: { state: ClockState };

  /** Frames finished. */
  readonly frame: number;
  /** Those of them in which the program read the buttons, or had an interrupt waiting for one. The rest are lag. */
  readonly inputFrames: number;
  /** Where a kernel that polls the pads for the program leaves their buttons and sticks. */
  readonly buttonBuffers?: readonly { readonly address: number; readonly size: number }[];
  /** The last so many, in which the main program has neither read the buttons nor written to a device. */
  readonly idleFrames: number;
  readonly activity: Pick<Activity, 'inputFramesWhenActive' | 'passesUntil' | 'passedFrames'>;
  /** False if the program's stack has no `PanicInfo` of Rust's. It costs next to nothing. */
  mayBePanicking(): boolean;
  /** Whether the CPU is serving an interrupt or an exception, and not running the main program. */
  readonly inHandler: boolean;
  readonly cycles: number;
  /** The share of `cycles` in which the CPU was halted. Skipped polling loops do not count. */
  readonly haltedCycles: number;
  readonly scanline: number;
  readonly phase: Phase;

  /** Whether to draw the frame that follows; set between frames. The program cannot tell. */
  drawing: boolean;
  /** On a console with layers: a bit for each that is to be drawn, over black; 0 for the whole picture. */
  onlyLayers?: number;
  /** Whether to send sound to the host. The program cannot tell. */
  mixing: boolean;
  /** Whether the host wants warnings, so that the core must look for them. The program cannot tell. */
  findsWarnings: boolean;
  /** Whether the host may hear of writes late, through `writeBatch`, and at the latest when `run` ends. */
  batchesWrites?: boolean;
  observer: Observer | undefined;
  /** A push or a subtraction that takes the stack pointer below this address is a `stack-overflow` fault. 0: none. */
  stackLimit: number;

  /**
   * Runs to the first instruction boundary at or after the next vertical blank or `cycleLimit`.
   * How a run is cut into pieces never changes a result.
   */
  run(cycleLimit: number): Stop;
  /**
   * From a host or observer call: makes `run` return at the next instruction boundary. From `breakpoint` or
   * `instruction` that is before the instruction, and the next `run` executes it without asking again.
   */
  stop(): void;
  /** Replaces the set. Breakpoints are not state, and hold in every mirror only if listed there. */
  setBreakpoints(addresses: readonly number[]): void;
  /** Called when another state has been restored: drop or recheck what was derived from the old one. */
  afterRestore(): void;

  /** `pressed` has a 1 for each button that is down. */
  setButtons(pad: number, pressed: number): void;
  /** 0 to 255 on each axis, 128 at rest. */
  setStick?(pad: number, stick: 'left' | 'right', x: number, y: number): void;

  /** The last frame that finished while `drawing` was set. It never changes, and is not to be changed. */
  screen(): Picture;
  vram?(): Picture;

  /** Unsigned, with no side effect; `address` is aligned. A write-only register gives what was last written. Unmapped: 0. */
  peek(address: number, width: Width): number;
  /** Acts as a store would, but takes no time, is not reported and raises no fault. */
  poke(address: number, width: Width, value: number): void;
  /** Whether memory or a register answers at `address`. */
  isMapped(address: number): boolean;
  underWay(): UnderWay;

  /** Cartridge save or memory card, as `.sav` and `.mcd` files hold them. */
  save(): Uint8Array;
  /** Before the first run. Throws an Error that gives the cause if the bytes are not such a file. */
  loadSave(bytes: Uint8Array): void;
}

/** Bytes to place in memory before the program starts. */
export interface Segment {
  readonly address: number;
  readonly bytes: Uint8Array;
}

export interface CoreOptions {
  readonly host: Host;
  readonly engine: Engine;
  /** In place of the console's own. */
  readonly thresholds?: Partial<Thresholds>;
  /** The user's own BIOS image. */
  readonly bios?: Uint8Array;
  /** RAM starts as this seed's noise, and not as zeros. */
  readonly dirtyRam?: number;
}
