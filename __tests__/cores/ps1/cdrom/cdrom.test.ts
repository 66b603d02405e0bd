/** Responses are as psx-spx gives them, and as the console logs of JaCzekanski's cdrom tests show. */
import { Irq } from '../../../../cores/ps1/board';
import { Cdrom } from '../../../../cores/ps1/cdrom/cdrom';
import { notState } from '../../../../cores/state';
import { DeviceBoard, seeded } from '../device-board';
import { DISC } from '../discs';

const PORT = 0x1f801800;
const [NOP, SETLOC, PLAY, FORWARD, READN, MOTOR_ON, STOP, PAUSE, INIT] = [1, 2, 3, 4, 6, 7, 8, 9, 10];
const [SETFILTER, SETMODE, GETPARAM, GETLOCL, GETLOCP, GETTN, GETTD, SEEKL] = [13, 14, 15, 16, 17, 19, 20, 21];
const [TEST, GETID, READS, GETQ] = [0x19, 0x1a, 0x1b, 0x1d];
const SECTOR_CYCLES = 33_868_800 / 75;

let board, cdrom, heard, volumes;

function insert(disc, region?) {
  board = new DeviceBoard(region);
  heard = [];
  const hear = (sector) => heard.push(sector[100]);
  const audio = { playCdda: hear, playXa: hear, reset() {}, setMuted() {}, setVolume: (...all) => (volumes = all) };
  cdrom = new Cdrom(board, notState(audio) as never, disc);
}
beforeEach(() => insert(DISC));

function write(bank, port, value) {
  cdrom.write(PORT, bank);
  cdrom.write(PORT + port, value);
}

/** Waits for an interrupt and acknowledges it. Gives its number and its bytes. */
function response() {
  cdrom.write(PORT, 1);
  while ((cdrom.read(PORT + 3) & 7) === 0) {
    if (board.scheduler.nextDue === Infinity) return 'none';
    board.pass(board.scheduler.nextDue - board.now);
  }
  const interrupt = cdrom.read(PORT + 3) & 7;
  const bytes = [];
  while (cdrom.read(PORT) & 0x20) bytes.push(cdrom.read(PORT + 1));
  write(1, 3, 0x1f);
  board.pass(0);
  return `${interrupt}:${Buffer.from(bytes).toString('hex')}`;
}

function send(command, ...parameters) {
  for (const parameter of parameters) write(0, 2, parameter);
  write(0, 1, command);
  return response();
}

function takeSector(words) {
  write(0, 3, 0);
  write(0, 3, 0x80);
  const into = new Int32Array(words);
  cdrom.dmaRead(into, 0, words);
  return Buffer.from(into.buffer);
}

const nextSector = () => (expect(response()).toBe('1:22'), takeSector(1)[0]);

function startReading(mode, second, frame, command = READN) {
  send(SETMODE, mode);
  send(SETLOC, 0, second, frame);
  send(command);
}

test.each([
  ['Nop', [NOP], '3:02'],
  ['GetTN', [GETTN], '3:020103'],
  ['GetTD', [GETTD, 2], '3:020008'],
  ['GetTD of the end', [GETTD, 0], '3:020008'],
  ['GetTD of no track', [GETTD, 4], '5:0310'],
  ['GetlocL before any seek', [GETLOCL], '5:0380'],
  ['Setloc that is not BCD', [SETLOC, 0, 0x0a, 0], '5:0310'],
  ['Setloc of frame 75', [SETLOC, 0, 2, 0x75], '5:0310'],
  ['too few parameters', [SETLOC, 0], '5:0320'],
  ['MotorOn when it is on', [MOTOR_ON], '5:0320'],
  ['Forward when not playing', [FORWARD], '5:0380'],
  ['an unused command', [0x17], '5:0340'],
  ['the version', [TEST, 0x20], '3:970110c2'],
  ["the decoder's name", [TEST, 0x25], `3:${Buffer.from('CXD1815Q').toString('hex')}`],
  ['a move of the lens', [TEST, 0x11], '3:02'],
  ['a command to the servo', [TEST, 0x50, 0x20], '3:02'],
  ['a Test that does not exist', [TEST, 0x26], '5:0310'],
  ["a Test of the early firmware's", [TEST, 0x06, 1], '5:0320'],
  ["the last track's number in the drive's RAM", [TEST, 0x60, 0xc7, 0x01], '3:03'],
  ["subchannel Q's data flag in the drive's RAM", [TEST, 0x60, 0x50, 0], '3:41'],
])('%s', (_, command: [number], expected) => expect(send(...command)).toBe(expected));

test('a command is busy for about 50,000 cycles, and interrupts unless masked', () => {
  write(0, 1, NOP);
  expect(cdrom.read(PORT) & 0x80).toBe(0x80);
  response();
  write(1, 2, 0);
  send(NOP);
  board.pass(1000);
  expect(board.cyclesOf(Irq.Cdrom)).toEqual([0xc4e1]);
});

test('a polling loop sees a response a little before the interrupt comes', () => {
  write(0, 1, NOP);
  board.pass(0xc4e1 + 50);
  cdrom.write(PORT, 1);
  expect([cdrom.read(PORT + 3), board.raised]).toEqual([0xe3, []]);
  board.pass(1000);
  expect(board.cyclesOf(Irq.Cdrom)).toHaveLength(1);
});

test.each([
  ['ntsc', DISC, '2:0200200053434541'],
  ['pal', DISC, '2:0200200053434545'],
  ['ntsc', undefined, '5:0840000000000000'],
  ['ntsc', { ...DISC, tracks: [{ ...DISC.tracks[0], audio: true }] }, '5:0a90000000000000'],
])('GetID: %#', (region, disc, expected) => {
  insert(disc, region);
  send(GETID);
  expect(response()).toBe(expected);
});

test('an empty drive starts up, and cannot read', () => {
  insert(undefined);
  expect([send(INIT), response(), send(READN)]).toEqual(['3:00', '2:00', '5:0180']);
});

test('Init sets the mode, and Stop the motor', () => {
  expect([send(INIT), response(), send(GETPARAM)]).toEqual(['3:02', '2:02', '3:0220000000']);
  expect([send(STOP), response(), send(GETLOCP)]).toEqual(['3:02', '2:00', '5:0180']);
});

describe('seeking', () => {
  test('shows in the status, and ends at the sector', () => {
    send(SETLOC, 0, 2, 0x16);
    expect([send(SEEKL), send(NOP), response()]).toEqual(['3:02', '3:42', '2:02']);
    expect([send(GETLOCL), send(GETLOCP)]).toEqual(['3:0002160200000800', '3:0101000016000216']);
  });

  test('by data fails on an audio track and past the disc', () => {
    for (const minute of [0, 0x74]) {
      send(SETLOC, minute, 8, 0);
      send(SEEKL);
      expect(response()).toBe('5:0404');
    }
  });
});

describe('reading', () => {
  test.each([
    [0x00, SECTOR_CYCLES],
    [0x80, SECTOR_CYCLES / 2],
  ])('in mode %i gives a sector every %i cycles', (mode, cycles) => {
    startReading(mode, 2, 5);
    expect([nextSector(), nextSector()]).toEqual([5, 6]);
    const [first, second] = board.cyclesOf(Irq.Cdrom).slice(-2);
    expect(second - first).toBe(cycles);
  });

  test('gives the whole sector if asked, in as many pieces as the program likes', () => {
    startReading(0x20, 2, 5);
    response();
    expect(takeSector(3).toString('hex')).toBe('00020502' + '00000800'.repeat(2));
    write(0, 3, 0x80);
    expect(cdrom.read(PORT + 2)).toBe(5);
    for (let i = 13; i < 0x924; i++) cdrom.read(PORT + 2);
    expect(cdrom.read(PORT) & 0x40).toBe(0);
  });

  test('too slowly loses all but the oldest and the newest sector', () => {
    startReading(0, 2, 0);
    nextSector();
    board.pass(6.5 * SECTOR_CYCLES);
    expect([nextSector(), nextSector(), nextSector()]).toEqual([1, 6, 7]);
  });

  test('resumes after a pause with the sector that came last', () => {
    startReading(0, 2, 5);
    nextSector();
    expect([send(PAUSE), response(), response()]).toEqual(['3:22', '2:02', 'none']);
    send(READN);
    expect(nextSector()).toBe(5);
  });

  test('sends the chosen XA channel to the SPU, and only data to the program', () => {
    send(SETFILTER, 1, 2);
    startReading(0xc8, 4, 0x38, READS);
    expect([nextSector(), heard]).toEqual([200, [190, 194, 198]]);
  });

  test('goes on from a restored state', () => {
    startReading(0, 2, 5);
    response();
    const keeper = board.keeperOf(cdrom);
    const state = keeper.save();
    expect([nextSector(), nextSector()]).toEqual([6, 7]);
    keeper.restore(state);
    expect([takeSector(1)[0], nextSector()]).toEqual([5, 6]);
  });
});

describe('playing', () => {
  test('goes on to the end of the disc, and stops the motor', () => {
    expect([send(PLAY, 2), response()]).toEqual(['3:02', '4:00']);
    expect(heard).toEqual(Array.from({ length: 40 }, (_, index) => (450 + index) & 0xff));
  });

  test('reports the time on the disc and in the track by turns, and pauses with the track', () => {
    send(SETMODE, 0x06);
    send(PLAY, 2);
    const reports = [response(), response(), response()].map((text) => text.slice(0, -4));
    expect(reports).toEqual(['1:820201000800', '1:820201008010', '1:820201000820']);
    expect([response(), heard.length]).toEqual(['4:02', 30]);
  });

  test('the volumes count once they are applied', () => {
    volumes = undefined;
    [
      [2, 2],
      [2, 3],
      [3, 1],
      [3, 2],
    ].forEach(([bank, port], index) => write(bank, port, index + 1));
    expect(volumes).toBeUndefined();
    write(3, 3, 0x20);
    expect(volumes).toEqual([1, 2, 3, 4]);
  });
});

test('Test stops and starts the motor', () => {
  send(TEST, 0x03);
  expect(send(NOP)).toBe('3:00');
  send(TEST, 0x00);
  expect(send(NOP)).toBe('3:02');
});

test('GetQ reads the table of contents', () => {
  expect([send(GETQ, 1, 1), response()]).toEqual(['3:02', '2:4100010000000000020000']);
  expect([send(GETQ, 1, 0xa1), response()]).toEqual(['3:02', '2:0100a10000000003000000']);
  expect([send(GETQ, 1, 9), response()[0]]).toEqual(['3:02', '5']);
});

test.each([SEEKL, READN])('Pause fails during the seek of command %d, which goes on', (command) => {
  startReading(0, 2, 0x20, command);
  expect(send(PAUSE)).toBe('5:4380');
  expect(response()).toBe(command === SEEKL ? '2:02' : '1:22');
  expect(send(PAUSE)[0]).toBe('3');
});

test('what is not emulated is a fault', () => {
  send(TEST, 0x71, 0);
  write(1, 1, 0);
  expect(board.faults).toEqual(['unsupported', 'unsupported']);
});

test.each([DISC, undefined])('it still answers after random writes: %#', (disc) => {
  const random = seeded(3);
  insert(disc);
  for (let i = 0; i < 3000; i++) {
    if (random(2)) send(random(0x20), ...Array.from({ length: random(4) }, () => random(random(2) ? 10 : 256)));
    else write(random(4), random(4), random(256));
    board.pass(random(SECTOR_CYCLES));
  }
  write(1, 3, 0x5f);
  send(INIT);
  board.pass(100 * SECTOR_CYCLES);
  for (let waiting = 0; waiting < 5; waiting++) response();
  expect(send(TEST, 0x20)).toBe('3:970110c2');
});

describe('the lid', () => {
  const SECOND = 75 * SECTOR_CYCLES;

  test('opening it ends a read with an error, and Nop tells of it once more after it is shut', () => {
    expect([send(SETLOC, 0, 2, 0), send(READN), response()]).toEqual(['3:02', '3:02', '1:22']);
    cdrom.controller.openLid();
    expect([response(), response()]).toEqual(['5:1108', 'none']);
    expect([send(NOP), send(NOP), send(GETID), send(READN)]).toEqual(['3:10', '3:10', '5:1180', '5:1180']);
    cdrom.drive.closeLid(DISC);
    expect([send(NOP), send(NOP), send(GETID)]).toEqual(['3:10', '3:00', '5:0180']);
    board.pass(SECOND);
    expect(send(GETID)).toBe('5:0380');
    board.pass(SECOND);
    expect([send(GETID), response()]).toEqual(['3:02', '2:0200200053434541']);
  });

  test('a read stops at a bad sector, and can be tried again', () => {
    cdrom.drive.damage.add({ first: 1, count: 1, times: 1 });
    expect([send(SETLOC, 0, 2, 0), send(READN), nextSector(), response()]).toEqual(['3:02', '3:02', 0, '5:0604']);
    expect([send(SETLOC, 0, 2, 1), send(READN), nextSector()]).toEqual(['3:02', '3:02', 1]);
  });
});
