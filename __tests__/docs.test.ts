import { transformSync } from 'esbuild';
import { existsSync, readFileSync, readdirSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { registerList } from '../scripts/register-list';
import { Project } from './support/project';
import { ROOT, example } from './support/roms';

const PAGES = [
  'README.md',
  ...readdirSync(join(ROOT, 'docs'))
    .filter((name) => name.endsWith('.md'))
    .map((name) => `docs/${name}`),
];
const textOf = (page) => readFileSync(join(ROOT, page), 'utf8');

test('every code sample runs, against the built package', () => {
  const samples = PAGES.flatMap((page) =>
    [...textOf(page).matchAll(/^```(js|ts)\n([^]*?)^```/gm)].map(([, loader, source], i) => {
      const { code } = transformSync(source, { loader, format: 'cjs' });
      return `describe('${page} sample ${i + 1}', () => {\n${code}});`;
    }),
  );
  const project = new Project().tests(`const fc = require('fast-check');\n${samples.join('\n')}`);
  const { failures, passed, status } = project.jest(['--config', project.path('package.json')], {}, example(''));
  expect({ failures, status }).toEqual({ failures: {}, status: 0 });
  expect(passed).toBeGreaterThan(samples.length / 2);
}, 180_000);

test.each(PAGES)('the links in %s lead somewhere', (page) => {
  const targets = [...textOf(page).matchAll(/\]\((?!https?:)([^)#]+)/g)].map(([, path]) =>
    join(ROOT, dirname(page), path),
  );
  expect(targets.filter((path) => !existsSync(path))).toEqual([]);
});

test('the list of registers is up to date: else run "npm run docs"', () => {
  expect(textOf('docs/registers.md')).toBe(registerList());
});
