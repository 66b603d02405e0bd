/** Replies and error numbers are psx-spx's. */
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { boot, parseInput } from '../../../harness/api';
import { commandLineOf, withFiles } from '../../../harness/api/command-line';
import { bootOf, driverOf } from '../../../harness/api/internals';
import { reproduce } from '../../../harness/replays';
import { makeIso } from '../../cores/ps1/discs';

const ROM = join(__dirname, '../../fixtures/plugs/ps1.elf');
const [NOT_FOUND, IO_ERROR, NO_SPACE] = [0x02, 0x10, 0x1c];
const FILE = { name: 'BASLUS-00000GAME', title: 'Hi', blocks: 1 };

const folder = mkdtempSync(join(tmpdir(), 'plugs #'));
afterAll(() => rmSync(folder, { recursive: true }));
const file = (name, bytes) => (writeFileSync(join(folder, name), bytes), join(folder, name));

const started = (options?) => boot(ROM, options).run(4);
const isIdle = (game) => game.variable('order') === 'IDLE';
const outcome = (game) => [game.runUntil(isIdle).variable('result'), game.variable('error')];
const replies = (game) => game.variable('pads').map((reply) => reply.slice(0, 2));

describe('pads', () => {
  test('each answers with its ID, and an empty port with a time-out', () => {
    const game = started({ pads: ['analog', null] });
    expect(replies(game)).toEqual([
      [0, 0x73],
      [0xff, 0],
    ]);
    game.plug(1, null).plug(2, 'digital').stick('left', 0, 0, { pad: 2 }).run(2);
    expect(replies(game)).toEqual([
      [0xff, 0x73],
      [0, 0x41],
    ]);
  });

  test('a wait for one to be plugged in or pulled out is no hang, and any other still is', () => {
    const game = started({ pads: ['digital', null] }).set('order', 'AWAIT_PAD');
    expect(() => game.runUntil(isIdle, { within: 30 })).toThrow('Port 2 has no pad.');
    game.plug(2, 'digital').runUntil(isIdle).set('order', 'AWAIT_NO_PAD').run(40).plug(2, null).runUntil(isIdle);
    expect(game.panic).toBeUndefined();
    expect(game.set('order', 'AWAIT_NOTHING').run(80).panic?.kind).toBe('hang');
  });
});

describe('cards', () => {
  const saving = (card = 'blank') => started({ cards: [card] }).set('order', 'SAVE');

  test.each([
    ['blank', [512, 0]],
    ['full', [-1, NO_SPACE]],
    ['unformatted', [-1, IO_ERROR]],
    [null, [-1, IO_ERROR]],
  ])('saving to one that is %s', (card, expected) => expect(outcome(saving(card))).toEqual(expected));

  test('their files are listed, each slot apart', () => {
    const game = started({ cards: ['blank', 'full'] })
      .set('order', 'SAVE')
      .runUntil(isIdle);
    const { bytes, ...card } = game.card(1);
    expect([card, Buffer.compare(bytes, game.save())]).toEqual([{ files: [FILE], freeBlocks: 14 }, 0]);
    expect([game.card(2).files.length, game.card(2).freeBlocks]).toEqual([15, 0]);
    expect(Buffer.from(game.save(2)).includes(FILE.name)).toBe(false);
    expect(game.restart().card(1).files).toEqual([FILE]);
    expect(() => game.fork().insertCard(2, null).restart().save(2)).toThrow('no memory card in slot 2');
  });

  test('one that is changed in mid-save fails the write, and nothing goes onto the other', () => {
    const game = saving().runUntil((game) => game.save()[0x2080] === 7);
    expect(game.save()[0x2100]).toBe(0);
    const other = game.insertCard(1, 'full').save();
    expect(outcome(game)).toEqual([-1, IO_ERROR]);
    expect(Buffer.compare(game.save(), other)).toBe(0);
  });

  test('so does one that is changed while the file is being made', () => {
    // The directory's sector takes two frames, and is not on the card before.
    const game = saving().run(1);
    expect([game.card(1).files, game.fork().run(2).card(1).files.length]).toEqual([[], 1]);
    expect(outcome(game.insertCard(1, 'blank'))).toEqual([-1, IO_ERROR]);
    expect(game.card(1).files).toEqual([]);
  });

  test("one that the test gives counts as a movie's saved data, and a stock one does not", () => {
    const hasSave = (card) => driverOf(boot(ROM, { cards: [card] })).hasSave;
    expect([boot(ROM).save(), 'full', null].map(hasSave)).toEqual([true, false, false]);
  });

  test('a power cut leaves each frame old, half written or new', () => {
    const game = saving().runUntil(isIdle);
    const saves = game.partialSaves();
    const sevens = saves.map((save) => save.subarray(0x2080, 0x2200).filter((byte) => byte === 7).length);
    // As it was; then two for the directory's frame, and two for the title's.
    expect(sevens).toEqual([0, 0, 0, 0, 0, 64, 128, 192, 256, 320, 384]);
    expect(game.partialSaves({ from: game.frame })).toHaveLength(1);
    expect(game.partialSaves({ port: 2 })).toHaveLength(1);
  });
});

describe('the disc', () => {
  const SIZE = 0x8000;
  const disc = file('one.iso', makeIso({ DATA: { 'LEVEL.BIN': Buffer.alloc(SIZE, 1) } }));
  const other = file('two.iso', makeIso({ 'A.TXT': 'a', DATA: { 'LEVEL.BIN': Buffer.alloc(SIZE, 2) } }));
  const load = (game) => outcome(game.set('order', 'LOAD_LEVEL'));

  test('reads are listed by file, on whichever disc was in', () => {
    const game = started({ disc });
    expect([load(game), game.read8('data')]).toEqual([[SIZE, 0], 1]);
    const frame = game.frame;
    expect([load(game.insertDisc(other)), game.read8('data')]).toEqual([[SIZE, 0], 2]);
    const reads = game.discReads();
    expect(reads.map(({ file }) => file)).toEqual(Array(32).fill('DATA/LEVEL.BIN'));
    expect([reads[0].sector, reads[16].sector]).toEqual([22, 23]);
    expect(reads[16].frame - frame).toBeGreaterThan(100);
    const again = game.restart().run(4);
    expect([load(again), again.read8('data')]).toEqual([[SIZE, 0], 2]);
  });

  test('they fail while the lid is open, and if it is opened on the way', () => {
    const game = started({ disc }).openLid();
    expect(load(game)).toEqual([-1, IO_ERROR]);
    expect(load(game.closeLid())).toEqual([SIZE, 0]);
    expect(outcome(game.set('order', 'LOAD_LEVEL').run(3).openLid())).toEqual([-1, IO_ERROR]);
    expect(load(game.insertDisc(makeIso({})))).toEqual([-1, NOT_FOUND]);
  });

  test('they can be made to fail, so many times', () => {
    const game = started({ disc }).failReads('\\data\\level.bin;1', { times: 2 });
    expect([load(game)[0], load(game)[0], load(game)[0]]).toEqual([-1, -1, SIZE]);
    expect(() => game.failReads('LEVEL.BIN')).toThrow('Nearest: DATA/LEVEL.BIN');
  });

  test('a scratch outlasts restarts, and goes with its disc', () => {
    const game = started({ disc }).failReads('DATA/LEVEL.BIN').restart().restart().run(4);
    expect([load(game)[0], load(game.insertDisc(other).restart().run(4))[0]]).toEqual([-1, SIZE]);
  });

  test('all of it has lines in a replay, and flags', () => {
    const text = `plug 2 none\ncard 1 full\nwait 1\nlid open\nlid close\ndisc "${other}"\nfail A.TXT times 2\nfail 22\n`;
    const game = boot(ROM, { pads: ['analog', null], cards: [undefined, new Uint8Array(0x20000)] });
    game.play(parseInput(text)).insertCard(2, game.save());
    const driver = driverOf(game);
    expect(reproduce(driver.session, () => 'kept.mcd')).toEqual({ text: `${text}card 2 kept.mcd\n`, isWhole: true });
    expect(reproduce(driver.session).isWhole).toBe(false);
    const options = withFiles(bootOf(driver).options, (name) => name);
    expect(commandLineOf('a.exe', options)).toEqual(['a.exe', '--pads', 'analog,none', '--cards', ',slot-2.mcd']);
  });
});

test.each([
  [() => boot(ROM, { pads: ['analogue' as never] }), 'Nearest: analog'],
  [() => boot(ROM, { pads: 'analog' as never }), 'pads must be a list'],
  [() => boot(ROM, { cards: ['ful'] }), 'Nearest: full'],
  [() => boot(ROM, { cards: [ROM] }), 'ps1.elf: it is not a PlayStation memory card'],
  [() => boot(ROM, { cards: ['full'], save: new Uint8Array(0x20000) }), 'give only one'],
  [() => boot(ROM).plug(3, null), 'from 1 to 2'],
  [() => boot(ROM).play(parseInput('wait 1\ncard 1 gone.mcd', 'a.keys')), /a.keys.*2.*gone.mcd/s],
  [() => boot(ROM).partialSaves({ from: 1 }), 'from must be'],
])('a mistake is refused: %#', (mistake, cause) => expect(mistake).toThrow(cause));
