import { appendFileSync, existsSync, readFileSync } from 'node:fs';
import { RESULTS_FOLDER } from '../../base/files/names';
import { fileError } from '../../base/files/read';
import { TARBALLS } from './own-package';
import { spawn } from './package-manager';

export const IGNORE_FILE = '.gitignore';

const IGNORED = ['node_modules/', `${RESULTS_FOLDER}/`];

const bare = (rule: string): string => rule.trim().replace(/^\/|\/$/g, '');

/** The rule may also be in the user's own settings, which only Git can tell, and only inside a repository. */
const isIgnored = (tarball: string, rules: string): boolean =>
  rules.includes('tgz') || spawn(['git', 'check-ignore', '--quiet', tarball], {}).status === 0;

/** Keeps what is generated out of Git, and `tarball` in. Gives the rules that were missing. */
export function addIgnoreRules(tarball: string | undefined): string[] {
  try {
    const before = existsSync(IGNORE_FILE) ? readFileSync(IGNORE_FILE, 'latin1') : '';
    const wanted = tarball !== undefined && isIgnored(tarball, before) ? [...IGNORED, `!${TARBALLS}`] : IGNORED;
    const missing = wanted.filter((rule) => !before.split('\n').some((line) => bare(line) === bare(rule)));
    const end = before.includes('\r\n') ? '\r\n' : '\n';
    if (missing.length > 0) appendFileSync(IGNORE_FILE, (/[^\n]$/.test(before) ? end : '') + missing.join(end) + end);
    return missing;
  } catch (error) {
    throw fileError('write', IGNORE_FILE, error);
  }
}
