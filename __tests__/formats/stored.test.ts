/** Each folder holds what users stored with one format version. Its files never change. */
import { cpSync, readdirSync, renameSync } from 'node:fs';
import { join } from 'node:path';
import { Project } from '../support/project';
import { example, fixture } from '../support/roms';

test.each(readdirSync(__dirname).filter((name) => name.startsWith('version-')))(
  'all of %s still opens and matches',
  (version) => {
    const project = new Project({
      testMatch: ['**/game.js'],
      globals: { ROM: fixture('probe.elf'), PS1_ROM: example('ps1-triangle/build/triangle.exe') },
    });
    cpSync(join(__dirname, version), project.folder, { recursive: true });
    // Under its real name, this project's own Jest would take the snapshot file for an obsolete one.
    renameSync(project.path('__snapshots__/game.js.txt'), project.path('__snapshots__/game.js.snap'));
    const { failures, status, snapshot } = project.jest(['--ci']);
    expect({ failures, status }).toEqual({ failures: {}, status: 0 });
    expect(snapshot).toMatchObject({ matched: 8, unchecked: 0 });
  },
);
