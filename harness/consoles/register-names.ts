/** The register tables as types. */
import type { GBA_REGISTERS } from '../../cores/gba/registers';
import type { PS1_REGISTERS } from '../../cores/ps1/registers';
import type { DriveCommand, VoiceMeaning } from './ps1/meanings';

type Gba = typeof GBA_REGISTERS;
type Ps1 = typeof PS1_REGISTERS;

export type RegisterName = keyof Gba | keyof Ps1;

type Entry<Name> = (Name extends keyof Gba ? Gba[Name] : never) | (Name extends keyof Ps1 ? Ps1[Name] : never);

type FieldsOf<Register> = Register extends { decodePacket: (words: readonly number[]) => infer Packet }
  ? Packet
  : Register extends { fields: infer Fields }
    ? { [Name in keyof Fields]: Fields[Name] extends number ? boolean : number }
    : never;

/** A register's decoded fields; for a command port, its commands. */
export type RegisterFields<Name extends RegisterName> =
  FieldsOf<Entry<Name>> | VoiceMeaning<Name> | (Name extends 'CD_COMMAND' ? DriveCommand : never);
