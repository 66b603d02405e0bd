export { boot } from './boot';
export { link } from './link';
export { parseInput } from '../input/parse';

export type { FunctionProfile, Profile } from '../analysis/profile/profile';
export type { BootOptions } from './boot-options';
export type { Argument, InvokeOptions, InvokeResult, SwiOptions, SwiRegisters } from '../call/types';
export type { FaultPattern } from '../faults/ignore';
export type { Card, CardFile } from '../consoles/ps1/cards';
export type { CardChoice, PadChoice } from '../plugs/actions';
export type { DiscRead } from '../plugs/disc-reads';
export type { PartialSaveOptions } from '../plugs/partial-saves';
export type { Script } from '../input/script';
export type { Change, Spy, SpyResult } from '../state/types';
export type { LinkCable } from './link';
export type { Machine, PadOptions, Where } from './machine';
export type { RegisterFields, RegisterName } from '../consoles/register-names';
export type { Rectangle } from '../base/rectangle';
export type { Background, LayerName, Sprite, Tile } from '../consoles/video';
export type { Primitive } from '../screen/primitives';
export type { Font } from '../screen/text/font';
export type { Screen } from '../picture/screen';
export type {
  Fault,
  HeapBlock,
  LogLevel,
  LogRecord,
  MemoryUse,
  Panic,
  PanicKind,
  SourceLine,
  StackFrame,
  Warning,
  Write,
} from '../base/records';
export type { ConsoleName, FaultKind, WarningKind } from '../../cores/core';
