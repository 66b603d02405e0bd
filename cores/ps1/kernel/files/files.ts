/** The calls on files, which pass to a device's driver: the kernel's own or the program's. */
import type { Context } from '../context';
import { Low } from '../layout';
import type { Service } from '../routine';
import { Dcb, DeviceFlag, Errno, Fcb, FILE_BLOCKS, OpenMode, pathAt } from './blocks';
import { callDriver, claimFile, findDevice } from './devices';

type Result = number | undefined;

const enum Whence {
  Start,
  Current,
  End,
}

/** FIOCSCAN. */
const IOCTL_SCAN = 0x6602;
/** An estimate, for each control block. */
const SCAN_CYCLES = 12;
const DEVICE_PREFIX = /^ *([^:0-9]*)([0-9][0-9a-f]*)?:/i;

function fail(k: Context, error: Errno, result = -1): number {
  k.variables.errno = error;
  return result;
}

/** The control block of an open file, or 0. */
export function fileOf(k: Context, descriptor: number): number {
  const file = FILE_BLOCKS.at(k, descriptor);
  return descriptor >>> 0 < FILE_BLOCKS.count(k) && k.memory.word(file + Fcb.Mode) !== 0 ? file : 0;
}

const deviceOf = (k: Context, file: number): number => k.memory.word(file, Fcb.Device);

export function parsePath(k: Context, address: number): { device: number; port: number; rest: number } {
  const [prefix = '', name, port = '0'] = DEVICE_PREFIX.exec(pathAt(k, address)) ?? [];
  return { device: name ? findDevice(k, name) : 0, port: parseInt(port, 16) | 0, rest: address + prefix.length };
}

/** Takes a control block for a path, and hands it to `act` with the rest of the path. */
function withPath(
  k: Context,
  path: number,
  mode: number,
  failure: number,
  act: (file: number, rest: number) => Result,
): Result {
  const descriptor = FILE_BLOCKS.find(k, (file) => k.memory.word(file + Fcb.Mode) === 0);
  if (descriptor < 0) return fail(k, Errno.TooManyFiles, failure);
  const { device, port, rest } = parsePath(k, path);
  if (device === 0) return fail(k, Errno.NoDevice, failure);
  return act(claimFile(k, descriptor, mode, device, port), rest);
}

function withFile(k: Context, descriptor: number, act: (file: number) => Result): Result {
  const file = fileOf(k, descriptor);
  return file === 0 ? fail(k, Errno.BadDescriptor) : act(file);
}

function open(k: Context, path: number, mode: number): Result {
  return withPath(k, path, mode, -1, (file, rest) => {
    k.then(finishOpen, file);
    return callDriver(k, deviceOf(k, file), Dcb.Open, file, rest, mode);
  });
}

function finishOpen(k: Context, failed: number, file: number): number {
  if (failed) return release(k, failed, file) - 1;
  k.memory.setWord(file + Fcb.Position, 0);
  return k.memory.word(file + Fcb.Descriptor);
}

/** Frees a control block, and gives 1 if the driver succeeded, else 0. */
function release(k: Context, failed: number, file: number): number {
  k.memory.setWord(file + Fcb.Mode, 0);
  return failed ? fail(k, k.memory.word(file + Fcb.Error), 0) : 1;
}

function close(k: Context, descriptor: number): Result {
  return withFile(k, descriptor, (file) => {
    k.then(finishClose, file, descriptor);
    return callDriver(k, deviceOf(k, file), Dcb.Close, file);
  });
}

const finishClose = (k: Context, failed: number, file: number, descriptor: number): number =>
  release(k, failed, file) ? descriptor : -1;

function transfer(k: Context, direction: OpenMode, descriptor: number, address: number, length: number): Result {
  return withFile(k, descriptor, (file) => {
    const device = deviceOf(k, file);
    k.then(noteError, file);
    if (k.memory.word(device + Dcb.Flags) & DeviceFlag.FileSystem) {
      return callDriver(k, device, direction === OpenMode.Read ? Dcb.Read : Dcb.Write, file, address, length);
    }
    k.memory.setWords(file + Fcb.TransferAddress, [address, length]);
    return callDriver(k, device, Dcb.InOut, file, direction);
  });
}

const noteError = (k: Context, result: number, file: number): number =>
  result < 0 ? fail(k, k.memory.word(file, Fcb.Error)) : result;

export const write = (k: Context, descriptor: number, address: number, length: number): Result =>
  transfer(k, OpenMode.Write, descriptor, address, length);

/** As on a console, a seek from the end does nothing. */
function lseek(k: Context, descriptor: number, offset: number, whence: number): Result {
  return withFile(k, descriptor, (file) => {
    if (whence >>> 0 > Whence.End) return fail(k, Errno.Invalid);
    const old = k.memory.word(file + Fcb.Position);
    const position = whence === Whence.Start ? offset : whence === Whence.Current ? old + offset : old;
    k.memory.setWord(file + Fcb.Position, position);
    return position;
  });
}

export function getc(k: Context, descriptor: number): Result {
  k.then(finishGetc);
  return transfer(k, OpenMode.Read, descriptor, Low.CharacterBuffer, 1);
}

const finishGetc = (k: Context, count: number): number =>
  count > 0 ? (k.memory.byte(Low.CharacterBuffer) << 24) >> 24 : -1;

function putc(k: Context, character: number, descriptor: number): Result {
  k.memory.write(Low.CharacterBuffer, 8, character);
  return write(k, descriptor, Low.CharacterBuffer, 1);
}

function ioctl(k: Context, descriptor: number, command: number, argument: number): Result {
  return withFile(k, descriptor, (file) => controlFile(k, file, command, argument));
}

function controlFile(k: Context, file: number, command: number, argument: number): undefined {
  k.then(finishIoctl, file);
  return callDriver(k, deviceOf(k, file), Dcb.Ioctl, file, command, argument);
}

const finishIoctl = (k: Context, result: number, file: number): number => Number(noteError(k, result, file) >= 0);

/** Lets each driver that asked for it look for input, from descriptor `first` on. */
function scanDevices(k: Context, _: number, first: number): undefined {
  for (let descriptor = first; descriptor >>> 0 < FILE_BLOCKS.count(k); descriptor++) {
    const file = FILE_BLOCKS.at(k, descriptor);
    if (!(k.memory.word(file, Fcb.Mode) & OpenMode.Scanned)) continue;
    k.then(scanDevices, descriptor + 1);
    return controlFile(k, file, IOCTL_SCAN, 0);
  }
  k.charge(FILE_BLOCKS.count(k) * SCAN_CYCLES);
  return k.give(0);
}

/** PsyQ's serial driver calls this in each turn of its wait to send a character. */
const scanAllDevices = (k: Context): undefined => scanDevices(k, 0, 0);

function onPath(k: Context, operation: Dcb, path: number, newPath = 0): Result {
  return withPath(k, path, OpenMode.Read, 0, (file, rest) => {
    k.then(release, file);
    return callDriver(k, deviceOf(k, file), operation, file, rest, file, newPath);
  });
}

function rename(k: Context, oldPath: number, newPath: number): Result {
  const [from, to] = [parsePath(k, oldPath), parsePath(k, newPath)];
  if (from.device !== to.device || from.port !== to.port) return fail(k, Errno.OtherDevice, 0);
  return onPath(k, Dcb.Rename, oldPath, to.rest);
}

/** As on a console, a search keeps its place in a control block that stays free for others to take. */
function firstFile(k: Context, path: number, entry: number): Result {
  return withPath(k, path, 0, 0, (file, rest) => {
    Object.assign(k.variables.search, { file, path: pathAt(k, rest), index: 0 });
    return callDriver(k, deviceOf(k, file), Dcb.FirstFile, file, rest, entry);
  });
}

function nextFile(k: Context, entry: number): Result {
  const { file } = k.variables.search;
  return file === 0 ? 0 : callDriver(k, deviceOf(k, file), Dcb.NextFile, file, entry);
}

export const FILES: Service = {
  routines: {
    open,
    close,
    read: (k, descriptor, address, length) => transfer(k, OpenMode.Read, descriptor, address, length),
    write,
    lseek,
    getc,
    putc,
    ioctl,
    _cdevscan: scanAllDevices,
    isatty: (k, descriptor) =>
      withFile(k, descriptor, (file) => k.memory.word(file + Fcb.DeviceFlags) & DeviceFlag.Terminal),
    cd: (k, path) => onPath(k, Dcb.Cd, path),
    format: (k, path) => onPath(k, Dcb.Format, path),
    erase: (k, path) => onPath(k, Dcb.Erase, path),
    undelete: (k, path) => onPath(k, Dcb.Undelete, path),
    testdevice: (k, path) => onPath(k, Dcb.Test, path),
    rename,
    firstfile2: firstFile,
    nextfile: nextFile,
    _get_errno: (k) => k.variables.errno,
    _get_error: (k, descriptor) => withFile(k, descriptor, (file) => k.memory.word(file + Fcb.Error)),
  },
  steps: [finishOpen, finishClose, finishGetc, finishIoctl, noteError, release, scanDevices],
  frequent: [scanAllDevices, scanDevices, finishIoctl],
};
