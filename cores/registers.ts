import type { Width } from './core';

/** A bit number for a flag, which decodes to a boolean; or `[lowest bit, bit count]` for a number. */
export type Field = number | readonly [shift: number, bits: number, sign?: 'signed'];

/** A command that took several writes, as a test can match it: `command` names it, the rest are its arguments. */
export interface Packet {
  readonly command: string;
  readonly [argument: string]: unknown;
}

/** What an argument of a command can be. */
export type Shape =
  | 'flag'
  | 'integer'
  | 'color'
  | { readonly oneOf: readonly (string | number)[] }
  | { readonly listOf: Shape }
  | { readonly fields: Shapes };
export type Shapes = { readonly [name: string]: Shape };

export interface Register {
  readonly address: number;
  readonly width: Width;
  readonly access: 'r' | 'w' | 'rw';
  readonly fields?: Readonly<Record<string, Field>>;
  /** For a command port: decodes the words of one packet, which may be cut short. */
  readonly decodePacket?: (words: readonly number[]) => Packet;
  /** For a command port: each command that `decodePacket` gives, and its arguments. */
  readonly commands?: Readonly<Record<string, Shapes>>;
}

/** Registers by name. Declared `as const`, so that names and fields become the matchers' types. */
export type RegisterTable = Readonly<Record<string, Register>>;

type Indices<Count extends number, Seen extends number[] = []> = Seen['length'] extends Count
  ? Seen[number]
  : Indices<Count, [...Seen, Seen['length']]>;

type Numbered<Name, Index extends number> = Name extends `${infer Head}#${infer Tail}`
  ? `${Head}${Index}${Tail}`
  : never;

type Series<Block, Count extends number> = {
  readonly [Name in keyof Block as Numbered<Name, Indices<Count>>]: Block[Name];
};

/** Repeats a block of registers `stride` bytes apart; `#` in a name stands for the index. */
export function series<const Block extends RegisterTable, const Count extends number>(
  count: Count,
  stride: number,
  block: Block,
): Series<Block, Count> {
  const table: Record<string, Register> = {};
  for (let index = 0; index < count; index++) {
    for (const [name, register] of Object.entries(block)) {
      table[name.replace('#', String(index))] = { ...register, address: register.address + index * stride };
    }
  }
  return table as Series<Block, Count>;
}

export function fieldMask(field: Field): number {
  return typeof field === 'number' ? (1 << field) >>> 0 : ((2 ** field[1] - 1) << field[0]) >>> 0;
}

export function fieldValue(field: Field, value: number): number | boolean {
  if (typeof field === 'number') return ((value >>> field) & 1) === 1;
  const [shift, bits, sign] = field;
  const atTop = value << (32 - shift - bits);
  return sign ? atTop >> (32 - bits) : atTop >>> (32 - bits);
}
