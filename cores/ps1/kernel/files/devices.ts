/** The table of devices: the kernel's three, and those that the program adds. */
import type { Context } from '../context';
import { thenReturn } from '../events';
import { Low, Rom, ROM_START } from '../layout';
import type { Service } from '../routine';
import { Dcb, DEVICE_BLOCKS, DEVICE_COUNT, DeviceFlag, Fcb, FILE_BLOCKS, FILE_COUNT, OpenMode, pathAt } from './blocks';

interface Driver {
  readonly name: string;
  readonly description: string;
  readonly flags: number;
  readonly sectorSize: number;
  /** The routines' names. The others do nothing. */
  readonly operations: Partial<Record<Dcb, string>>;
}

const TTY: Driver = {
  name: 'tty',
  description: 'CONSOLE',
  flags: DeviceFlag.Character,
  sectorSize: 1,
  operations: { [Dcb.InOut]: 'dev_tty_in_out' },
};

const CDROM: Driver = {
  name: 'cdrom',
  description: 'CD-ROM',
  flags: DeviceFlag.FileSystem | DeviceFlag.Block,
  sectorSize: 0x800,
  operations: {
    [Dcb.Open]: 'dev_cd_open',
    [Dcb.Read]: 'dev_cd_read',
    [Dcb.FirstFile]: 'dev_cd_firstfile',
    [Dcb.NextFile]: 'dev_cd_nextfile',
    [Dcb.Cd]: 'dev_cd_chdir',
  },
};

const CARD: Driver = {
  name: 'bu',
  description: 'MEMORY CARD',
  flags: DeviceFlag.FileSystem | DeviceFlag.Block,
  sectorSize: 0x80,
  operations: {
    [Dcb.Open]: 'dev_card_open',
    [Dcb.Read]: 'dev_card_read',
    [Dcb.Write]: 'dev_card_write',
    [Dcb.Erase]: 'dev_card_erase',
    [Dcb.Undelete]: 'dev_card_undelete',
    [Dcb.FirstFile]: 'dev_card_firstfile',
    [Dcb.NextFile]: 'dev_card_nextfile',
    [Dcb.Format]: 'dev_card_format',
    [Dcb.Rename]: 'dev_card_rename',
  },
};

const DRIVERS = [TTY, CDROM, CARD];
/** What the ROM holds at `Rom.Strings`. */
export const DEVICE_STRINGS = DRIVERS.map(({ name, description }) => `${name}\0${description}\0`).join('');

const romString = (text: string): number => ROM_START + Rom.Strings + DEVICE_STRINGS.indexOf(`${text}\0`);

/** The device's control block, or 0. */
export function findDevice(k: Context, name: string): number {
  const index = DEVICE_BLOCKS.find(k, (device) => {
    const address = k.memory.word(device + Dcb.Name);
    return address !== 0 && pathAt(k, address) === name;
  });
  return index < 0 ? 0 : DEVICE_BLOCKS.at(k, index);
}

/** Calls a function of a driver. One that it lacks gives 0. */
export function callDriver(
  k: Context,
  device: number,
  operation: Dcb,
  a0?: number,
  a1?: number,
  a2?: number,
  a3?: number,
): undefined {
  const address = k.memory.word(device, operation);
  return address === 0 ? k.give(0) : k.jump(address, a0, a1, a2, a3);
}

function addDevice(k: Context, block: ArrayLike<number>): number {
  const index = DEVICE_BLOCKS.find(k, (device) => k.memory.word(device + Dcb.Name) === 0);
  if (index < 0) return 0;
  k.memory.setWords(DEVICE_BLOCKS.at(k, index), block);
  return DEVICE_BLOCKS.at(k, index);
}

function addDriver(k: Context, { name, description, flags, sectorSize, operations }: Driver): number {
  const block = [romString(name), flags, sectorSize, romString(description)];
  for (let operation = Dcb.Init; operation < Dcb.Size; operation += 4) {
    block.push(k.stubs.addressOfNamed(operations[operation] ?? 'return0'));
  }
  return Number(findDevice(k, name) !== 0 || addDevice(k, block) !== 0);
}

/** Makes descriptors 0 and 1 the terminal. */
function openStandardFiles(k: Context): void {
  const device = findDevice(k, TTY.name);
  if (device === 0) return;
  [OpenMode.Read, OpenMode.Write].forEach((mode, descriptor) => claimFile(k, descriptor, mode, device, 0));
}

export function claimFile(k: Context, descriptor: number, mode: number, device: number, port: number): number {
  const file = FILE_BLOCKS.at(k, descriptor);
  k.memory.setWords(file, [mode, port, 0, 0, 0, k.memory.word(device + Dcb.Flags), 0, device, 0, 0]);
  k.memory.setWord(file + Fcb.Descriptor, descriptor);
  return file;
}

export function installDevices(k: Context): void {
  FILE_BLOCKS.create(k, FILE_COUNT, Low.Files);
  DEVICE_BLOCKS.create(k, DEVICE_COUNT, Low.Devices);
  for (const driver of DRIVERS) addDriver(k, driver);
  openStandardFiles(k);
}

function addProgramDriver(k: Context, block: number): number | undefined {
  const device = addDevice(k, k.memory.words(block, Dcb.Size / 4));
  if (device === 0) return 0;
  k.then(thenReturn, 1);
  return callDriver(k, device, Dcb.Init);
}

function removeDriver(k: Context, name: number): number | undefined {
  const device = findDevice(k, pathAt(k, name));
  if (device === 0) return 0;
  k.memory.setWord(device + Dcb.Name, 0);
  k.then(thenReturn, 1);
  return callDriver(k, device, Dcb.Remove);
}

/** Whichever terminal the program asks for, it gets the one that feeds the log. */
function redirect(k: Context): void {
  const device = findDevice(k, TTY.name);
  if (device !== 0) k.memory.setWord(device + Dcb.Name, 0);
  addDriver(k, TTY);
  openStandardFiles(k);
}

export const DEVICES: Service = {
  routines: {
    AddDrv: addProgramDriver,
    DelDrv: removeDriver,
    AddTtyDevice: (k) => addDriver(k, TTY),
    AddCDROMDevice: (k) => addDriver(k, CDROM),
    AddMemCardDevice: (k) => addDriver(k, CARD),
    InstallDevices: installDevices,
    FlushStdInOutPut: openStandardFiles,
    KernelRedirect: redirect,
  },
};
