import { printable } from '../base/format';
import type { LogRecord } from '../base/records';

const LEVEL_WIDTH = 'fatal'.length;

/** `info  door opened`. Log snapshots store this text, so a change here is a change of format. */
export const describeRecord = ({ level, text }: LogRecord): string =>
  `${level.padEnd(LEVEL_WIDTH)} ${printable(text).replaceAll('\n', `\n${' '.repeat(LEVEL_WIDTH + 1)}`)}`;

/** `[210] info  door opened` */
export const describeTimedRecord = (record: LogRecord): string => `[${record.frame}] ${describeRecord(record)}`;
