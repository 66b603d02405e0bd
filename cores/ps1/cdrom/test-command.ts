/** The sub-functions of the Test command, as the PU-18's firmware answers them. */
import { encodeLatin1 } from '../latin1';
import { type Drive, ErrorCode } from './drive';
import { toBcd, toMsf } from './sector';

const enum Test {
  MotorOn = 0x00,
  MotorOff = 0x03,
  StartScex = 0x04,
  StopScex = 0x05,
  FirstMechanism = 0x10,
  HeadOutAndIn = 0x15,
  LastMechanism = 0x1a,
  Version = 0x20,
  Switches,
  Region,
  ServoChip,
  SignalChip,
  DecoderChip,
  FirstPrototype = 0x30,
  SendToServo = 0x50,
  AskServo = 0x51,
  ReadMemory = 0x60,
  FirstDecoder = 0x71,
  LastDecoder = 0x76,
}

/** Of 10 January 1997. */
const VERSION = [0x97, 0x01, 0x10, 0xc2];
const SPINS_UP = [0x00, 0x01, 0x02, Test.StartScex, 0x10, 0x17, 0x18];

/** Addresses in the microcontroller's RAM. */
const enum Ram {
  Position = 0x50,
  Filter = 0x6e,
  Mode = 0xbb,
  Tracks = 0x100,
  TrackNumbers = 0x1c6,
  ScexCounters = 0x1d8,
  SubchannelQ = 0x200,
  AdjustedQ = 0x210,
  Header = 0x220,
}
const MAX_TRACKS = 99;

/** The response's bytes, or an error. Undefined for what reaches into chips that are not emulated. */
export function answerTest(
  drive: Drive,
  region: 'ntsc' | 'pal',
  [test, ...parameters]: number[],
): number[] | ErrorCode | undefined {
  const { status } = drive;
  if (test === Test.SendToServo) return parameters.length > 0 ? [status] : ErrorCode.ParameterCount;
  if (test === Test.ReadMemory) {
    if (parameters.length !== 2) return ErrorCode.ParameterCount;
    const byte = readRam(drive, parameters[0] | (parameters[1] << 8));
    return byte === undefined ? undefined : [byte];
  }
  if (test === Test.AskServo || (test >= Test.FirstDecoder && test <= Test.LastDecoder)) return undefined;
  if (test >= Test.FirstPrototype) return ErrorCode.BadParameter;
  if (parameters.length > 0) return ErrorCode.ParameterCount;

  if (SPINS_UP.includes(test)) drive.motorOn = drive.disc.tracks.length > 0;
  else if (test === Test.MotorOff || test === Test.HeadOutAndIn) drive.stop();
  if (test <= Test.StartScex || (test >= Test.FirstMechanism && test <= Test.LastMechanism)) return [status];
  return describe(test, region) ?? ErrorCode.BadParameter;
}

function describe(test: Test, region: 'ntsc' | 'pal'): number[] | undefined {
  switch (test) {
    case Test.StopScex:
      // The strings are in the lead-in, where the head is not.
      return [0, 0];
    case Test.Version:
      return VERSION;
    case Test.Switches:
      return [0];
    case Test.Region:
      return [...encodeLatin1(region === 'pal' ? 'for Europe' : 'for U/C')];
    case Test.ServoChip:
    case Test.SignalChip:
      return [...encodeLatin1('CXD2545Q')];
    case Test.DecoderChip:
      return [...encodeLatin1('CXD1815Q')];
    default:
      return undefined;
  }
}

/** Only the bytes whose meaning is known. */
function readRam(drive: Drive, address: number): number | undefined {
  const { tracks, sectorCount } = drive.disc;
  const hasDisc = tracks.length > 0;
  const starts = tracks.flatMap(({ start }) => toMsf(start).slice(0, 2));
  const fields: [Ram, readonly number[], number][] = [
    [Ram.Filter, [drive.filterFile, drive.filterChannel], 2],
    [Ram.Mode, [drive.mode, drive.status], 2],
    [Ram.Tracks, starts, 2 * MAX_TRACKS],
    [Ram.TrackNumbers, hasDisc ? [1, toBcd(tracks.length), ...toMsf(sectorCount)] : [], 5],
    [Ram.ScexCounters, [], 2],
    [Ram.Header, drive.header ?? [], 8],
  ];
  for (const start of [Ram.Position, Ram.SubchannelQ, Ram.AdjustedQ]) {
    fields.push([start, hasDisc ? drive.subchannelQ : [], 10]);
  }
  const field = fields.find(([start, , size]) => address >= start && address < start + size);
  return field && (field[1][address - field[0]] ?? 0);
}
