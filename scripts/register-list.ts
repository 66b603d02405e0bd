/** The text of docs/registers.md, from the register tables. */
import { GBA_SPEC } from '../cores/gba/spec';
import { PS1_SPEC } from '../cores/ps1/spec';
import type { Field, Register, RegisterTable } from '../cores/registers';
import { hex } from '../harness/base/format';

const INTRODUCTION = `# Registers

These are the names that \`toHaveWritten\`, \`writes\`, \`read16\` and \`--trace\` take, as GBATEK and psx-spx have them. Any
letter case will do, with or without \`REG_\` in front. \`npm run docs\` makes this page from the cores' own tables.

A field of one bit, such as \`bg2 10\`, is a boolean. One with a range, such as \`mode 0-2\`, is a number. Registers in a
series stand once, with the first one's address.
`;

function describeField([name, field]: [string, Field]): string {
  if (typeof field === 'number') return `\`${name}\` ${field}`;
  const [shift, bits, sign] = field;
  return `\`${name}\` ${shift}-${shift + bits - 1}${sign ? ' signed' : ''}`;
}

const describeFields = ({ fields = {}, commands }: Register): string =>
  commands ? '[commands](ps1-gpu-trace.md)' : Object.entries(fields).map(describeField).join(', ');

function rows(table: RegisterTable): string[] {
  const series = new Map<string, { names: string[]; first: Register; columns: string }>();
  for (const [name, register] of Object.entries(table).sort(([, a], [, b]) => a.address - b.address)) {
    const columns = `${register.width} | ${register.access} | ${describeFields(register)}`;
    const key = `${name.replace(/\d+/, '#')} ${columns}`;
    if (!series.has(key)) series.set(key, { names: [], first: register, columns });
    series.get(key)?.names.push(`\`${name}\``);
  }
  return [...series.values()].map(({ names, first, columns }) => {
    const label = names.length > 4 ? `${names[0]} to ${names.at(-1)}` : names.join(' ');
    return `| ${label} | ${hex(first.address)} | ${columns} |`;
  });
}

export function registerList(): string {
  const sections = [GBA_SPEC, PS1_SPEC].flatMap((spec) => [
    `## ${spec.name.toUpperCase()}\n`,
    '| Name | Address | Bits | Access | Fields |',
    '| --- | --- | --- | --- | --- |',
    ...rows(spec.registers),
    '',
  ]);
  return [INTRODUCTION, ...sections].join('\n');
}
