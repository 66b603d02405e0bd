/** A small MIPS I assembler, written from the instruction tables and sharing nothing with the core. */

const NAMES = 'zero at v0 v1 a0 a1 a2 a3 t0 t1 t2 t3 t4 t5 t6 t7 s0 s1 s2 s3 s4 s5 s6 s7 t8 t9 k0 k1 gp sp fp ra';
export const REGISTERS = NAMES.split(' ');

/** Each form's operands, and its mnemonics with their fixed bits. */
const FORMS: Record<string, Record<string, number>> = {
  '': { nop: 0, syscall: 0x0c, break: 0x0d, rfe: 0x42000010 },
  'd t shift': { sll: 0, srl: 2, sra: 3 },
  'd t s': { sllv: 4, srlv: 6, srav: 7 },
  'd s t': { add: 32, addu: 33, sub: 34, subu: 35, and: 36, or: 37, xor: 38, nor: 39, slt: 42, sltu: 43 },
  'd s': { jalr: 9, move: 33 },
  s: { jr: 8, mthi: 17, mtlo: 19 },
  d: { mfhi: 16, mflo: 18 },
  's t': { mult: 24, multu: 25, div: 26, divu: 27 },
  't s immediate': opcodes({ addi: 8, addiu: 9, slti: 10, sltiu: 11, andi: 12, ori: 13, xori: 14 }),
  't immediate': opcodes({ lui: 15 }),
  't immediate s': {
    ...opcodes({ lb: 32, lh: 33, lwl: 34, lw: 35, lbu: 36, lhu: 37, lwr: 38, lwc2: 50 }),
    ...opcodes({ sb: 40, sh: 41, swl: 42, sw: 43, swr: 46, swc2: 58 }),
  },
  's t branch': opcodes({ beq: 4, bne: 5 }),
  's branch': {
    ...opcodes({ beqz: 4, bnez: 5, blez: 6, bgtz: 7, bltz: 1 }),
    ...{ bgez: 0x04010000, bltzal: 0x04100000, bgezal: 0x04110000 },
  },
  branch: opcodes({ b: 4 }),
  jump: opcodes({ j: 2, jal: 3 }),
  't d': { mfc0: 0x40000000, mtc0: 0x40800000, mfc2: 0x48000000, cfc2: 0x48400000, mtc2: 0x48800000, ctc2: 0x48c00000 },
  whole: { '.word': 0, cop2: 0x4a000000 },
};

function opcodes(table: Record<string, number>): Record<string, number> {
  return Object.fromEntries(Object.entries(table).map(([name, opcode]) => [name, opcode << 26]));
}

const MNEMONICS = new Map(
  Object.entries(FORMS).flatMap(([form, table]) =>
    Object.entries(table).map(([name, bits]) => [name, { fields: form.split(' ').filter(Boolean), bits }] as const),
  ),
);

export interface Assembled {
  readonly address: number;
  readonly bytes: Uint8Array;
  readonly labels: Readonly<Record<string, number>>;
}

/** Statements end at a line break or `;`. `li` is always two instructions, and `.align n` pads with `nop` to n bytes. */
export function assemble(source: string, address: number): Assembled {
  const labels: Record<string, number> = {};
  const statements: string[][] = [];
  for (const text of source.replaceAll(':', ':;').split(/[;\n]/)) {
    const [name, ...operands] = text.split(/[\s,()]+/).filter(Boolean);
    const here = address + 4 * statements.length;
    if (name?.endsWith(':')) labels[name.slice(0, -1)] = here;
    else if (name === '.align') for (let at = here; at % Number(operands[0]); at += 4) statements.push(['nop']);
    else if (name === 'li') {
      const [register, value] = operands;
      statements.push(['lui', register, `^${value}`], ['ori', register, register, value]);
    } else if (name) statements.push([name, ...operands]);
  }

  const valueOf = (operand: string): number => {
    if (operand.startsWith('-')) return -valueOf(operand.slice(1));
    if (operand.startsWith('^')) return valueOf(operand.slice(1)) >>> 16;
    const value = labels[operand] ?? (REGISTERS.includes(operand) ? REGISTERS.indexOf(operand) : Number(operand));
    if (Number.isNaN(value)) throw new Error(`Unknown operand ${operand}`);
    return value;
  };
  const words = Int32Array.from(statements, ([name, ...operands], index) => {
    const mnemonic = MNEMONICS.get(name);
    if (mnemonic?.fields.length !== operands.length) throw new Error(`Cannot assemble ${name} ${operands.join()}`);
    const slot = address + 4 * index + 4;
    return mnemonic.fields.reduce((word, field, at) => word | place(field, valueOf(operands[at]), slot), mnemonic.bits);
  });
  return { address, bytes: new Uint8Array(words.buffer), labels };
}

function place(field: string, value: number, slot: number): number {
  if (field === 'immediate') return value & 0xffff;
  if (field === 'branch') return ((value - slot) >> 2) & 0xffff;
  if (field === 'jump') return (value >> 2) & 0x3ffffff;
  return value << ({ s: 21, t: 16, d: 11, shift: 6 }[field] ?? 0);
}
