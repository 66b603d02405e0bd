import type { PadModel } from '../../sockets';
import type { Peripheral } from './peripheral';

/** Bit numbers in the pad's halfword of switches. */
export const PS1_BUTTONS = {
  SELECT: 0,
  L3: 1,
  R3: 2,
  START: 3,
  UP: 4,
  RIGHT: 5,
  DOWN: 6,
  LEFT: 7,
  L2: 8,
  R2: 9,
  L1: 10,
  R1: 11,
  TRIANGLE: 12,
  CIRCLE: 13,
  CROSS: 14,
  SQUARE: 15,
} as const;

export const PAD_ADDRESS = 0x01;

/** The low four bits count the halfwords that follow the header. */
export const enum PadId {
  Digital = 0x41,
  Analog = 0x73,
  Config = 0xf3,
}

export const enum PadCommand {
  Read = 0x42,
  SwitchConfig = 0x43,
  SetLed = 0x44,
  GetLed = 0x45,
  GetActuator = 0x46,
  GetCombination = 0x47,
  GetPort = 0x48,
  GetMode = 0x4c,
  MapRumble = 0x4d,
}

const STICK_BUTTONS = (1 << PS1_BUTTONS.L3) | (1 << PS1_BUTTONS.R3);
const STICK_AT_REST = 0x80;
const ID_HIGH = 0x5a;
/** The address, the command and the multitap byte. */
const HEADER_SIZE = 3;
const PAYLOAD_SIZE = 6;
const LOCK_KEY = 3;
const NO_MOTOR = 0xff;
/** An estimate: 10 microseconds. */
const ACKNOWLEDGE_DELAY = 340;

/** Constant replies of config mode, by command and then by its first parameter. */
const CONSTANTS: Readonly<Record<number, readonly (readonly number[])[] | undefined>> = {
  [PadCommand.GetActuator]: [
    [0, 0, 1, 2, 0, 0x0a],
    [0, 0, 1, 1, 1, 0x14],
  ],
  [PadCommand.GetCombination]: [[0, 0, 2, 0, 1, 0]],
  [PadCommand.GetPort]: [
    [0, 0, 0, 0, 1, 0],
    [0, 0, 0, 0, 1, 0],
  ],
  [PadCommand.GetMode]: [
    [0, 0, 0, 4, 0, 0],
    [0, 0, 0, 7, 0, 0],
  ],
};

/**
 * The pad in one port, at first a DualShock in digital mode. Nobody is there to push its Analog button, so moving a
 * stick does that, and L3 and R3, which digital mode lacks, do it for as long as they are down.
 */
export class Pad implements Peripheral {
  pressed = 0;
  /** As it was plugged in. Compiled code goes by the two flags. */
  model: PadModel | null = 'dualshock';
  isPresent = true;
  private isDualShock = true;
  /** Whether the port has been asked for its buttons in this frame, with a pad in it or not. */
  wasPolled = false;
  /** Right X and Y, then left X and Y, as they are sent. */
  private readonly axes = new Uint8Array(4).fill(STICK_AT_REST);
  private analog = false;
  private locked = false;
  private configuring = false;
  private readonly rumbleMap = new Uint8Array(PAYLOAD_SIZE).fill(NO_MOTOR);

  private command = 0;
  private id = PadId.Digital;
  private readonly payload = new Uint8Array(PAYLOAD_SIZE);

  /** The new pad has just got power. The player's hands stay as they were. */
  replace(model: PadModel | null): void {
    this.model = model;
    this.isPresent = model !== null;
    this.isDualShock = model !== 'digital';
    this.analog = model === 'analog';
    this.locked = !this.isDualShock;
    this.configuring = false;
    this.rumbleMap.fill(NO_MOTOR);
  }

  setStick(stick: 'left' | 'right', x: number, y: number): void {
    this.axes.set([x, y], stick === 'left' ? 2 : 0);
    if (!this.locked) this.analog = true;
  }

  exchange(position: number, byte: number): number {
    if (position === 1) return this.begin(byte);
    if (position < HEADER_SIZE) return ID_HIGH;
    const index = position - HEADER_SIZE;
    const reply = this.payload[index];
    if (this.command !== PadCommand.Read) this.takeParameter(index, byte);
    return reply;
  }

  acknowledgeDelay(position: number): number {
    if (position === 0) return this.isPresent ? ACKNOWLEDGE_DELAY : 0;
    const understood = this.id === PadId.Config ? this.command >> 4 === 4 : this.repliesWithInput();
    const last = HEADER_SIZE + (this.id & 0xf) * 2 - 1;
    return understood && position < last ? ACKNOWLEDGE_DELAY : 0;
  }

  private repliesWithInput(): boolean {
    if (this.command === PadCommand.Read) return true;
    return this.command === PadCommand.SwitchConfig && this.isDualShock && this.id !== PadId.Config;
  }

  private begin(command: number): PadId {
    const analog = this.analog || (!this.locked && (this.pressed & STICK_BUTTONS) !== 0);
    this.command = command;
    this.id = this.configuring ? PadId.Config : analog ? PadId.Analog : PadId.Digital;
    const { payload } = this;
    if (this.repliesWithInput()) {
      this.wasPolled = true;
      const switches = ~(this.id === PadId.Digital ? this.pressed & ~STICK_BUTTONS : this.pressed);
      payload[0] = switches;
      payload[1] = switches >> 8;
      payload.set(this.axes, 2);
    } else this.prepareSettings();
    return this.id;
  }

  private prepareSettings(): void {
    'use javascript';
    const { command, payload } = this;
    if (command === PadCommand.GetLed) payload.set([1, 2, Number(this.analog), 2, 1, 0]);
    else if (command === PadCommand.MapRumble) payload.set(this.rumbleMap);
    else payload.fill(0);
  }

  private takeParameter(index: number, byte: number): void {
    'use javascript';
    switch (this.command) {
      case PadCommand.SwitchConfig:
        if (index === 0) this.configuring = byte === 1;
        break;
      case PadCommand.SetLed:
        if (index === 0 && byte <= 1) this.analog = byte === 1;
        if (index === 1) this.locked = (byte & LOCK_KEY) === LOCK_KEY;
        break;
      case PadCommand.MapRumble:
        this.rumbleMap[index] = byte;
        break;
      default:
        if (index === 0) this.payload.set(CONSTANTS[this.command]?.[byte] ?? []);
    }
  }
}
