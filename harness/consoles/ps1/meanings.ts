/** Fields that a register's bits alone do not give. */
import { Command } from '../../../cores/ps1/cdrom/commands';
import { fromMsf } from '../../../cores/ps1/cdrom/sector';
import type { Shapes } from '../../../cores/registers';
import type { Meanings } from '../platform';

/** By psx-spx's names, in order from `Command.Nop`. The two without a name do not exist. */
const COMMANDS = [
  ...['Nop', 'Setloc', 'Play', 'Forward', 'Backward', 'ReadN', 'MotorOn', 'Stop', 'Pause', 'Init', 'Mute', 'Demute'],
  ...['Setfilter', 'Setmode', 'Getparam', 'GetlocL', 'GetlocP', 'Setsession', 'GetTN', 'GetTD', 'SeekL', 'SeekP'],
  ...['unknown', 'unknown', 'Test', 'GetID', 'ReadS', 'Reset', 'GetQ', 'ReadTOC'],
] as const;

export interface DriveCommand {
  command: (typeof COMMANDS)[number];
  parameters: number[];
  /** For `Setloc`. */
  sector: number;
}

export type VoiceMeaning<Name> = Name extends `VOICE${number}_PITCH`
  ? { pitch: number; hertz: number }
  : Name extends `VOICE${number}_${'START' | 'REPEAT'}`
    ? { address: number }
    : never;

const PITCH_OF_SAMPLE_RATE = 0x1000;
const SAMPLE_RATE = 44_100;
const ADDRESS_UNIT = 8;
const BANK_MASK = 3;
/** In CD_CONTROL's bank 1. */
const CLEAR_PARAMETERS = 1 << 6;
const MAX_PARAMETERS = 16;

const SHAPES: Readonly<Record<string, Shapes | undefined>> = {
  CD_COMMAND: { command: { oneOf: [...new Set(COMMANDS)] }, parameters: { listOf: 'integer' }, sector: 'integer' },
  VOICE_PITCH: { pitch: 'integer', hertz: 'integer' },
  VOICE_START: { address: 'integer' },
  VOICE_REPEAT: { address: 'integer' },
};

const kindOf = (register: string): string => register.replace(/^VOICE\d+/, 'VOICE');

export const PS1_MEANINGS: Meanings = {
  shapesOf: (register) => SHAPES[kindOf(register)],
  companionsOf: (register) => (register === 'CD_COMMAND' ? ['CD_STATUS', 'CD_PARAMETER', 'CD_CONTROL'] : []),
  reader() {
    let bank = 0;
    let parameters: number[] = [];
    const driveCommand = (code: number): Partial<DriveCommand> => {
      const sent = parameters;
      const sector = code === Command.Setloc ? fromMsf(sent) : undefined;
      parameters = [];
      return {
        command: COMMANDS[code - Command.Nop] ?? 'unknown',
        parameters: sent,
        ...(sector !== undefined && { sector }),
      };
    };
    return (register, value) => {
      // The drive's three ports lead to other registers in each of four banks.
      if (register === 'CD_STATUS') bank = value & BANK_MASK;
      else if (register === 'CD_PARAMETER' && bank === 0 && parameters.length < MAX_PARAMETERS) parameters.push(value);
      else if (register === 'CD_CONTROL' && bank === 1 && value & CLEAR_PARAMETERS) parameters = [];
      else if (register === 'CD_COMMAND' && bank === 0) return driveCommand(value);
      if (!register.startsWith('VOICE')) return undefined;
      if (register.endsWith('_PITCH'))
        return { pitch: value, hertz: Math.round((value * SAMPLE_RATE) / PITCH_OF_SAMPLE_RATE) };
      return /_(START|REPEAT)$/.test(register) ? { address: value * ADDRESS_UNIT } : undefined;
    };
  },
};
