/** What Node hands to the two pages, and what the play page hands back. */
import type { ConsoleName } from '../../cores/core';
import type { Track } from '../../cores/disc';
import type { Contents, HardwareOptions } from '../../cores/recipe';
import type { PadAction } from '../input/pad-action';

/** The id of the element that holds a page's data, as JSON. */
export const DATA_ELEMENT = 'data';

export interface ReportFrame {
  readonly number: number;
  /** An index into `ReportData.pictures`. */
  readonly picture: number;
  readonly buttons: readonly string[];
  readonly writes: readonly { readonly scanline: number; readonly text: string; readonly source: string }[];
  /** How many more writes the frame had than are listed. */
  readonly moreWrites: number;
}

export interface ReportComparison {
  readonly name: string;
  readonly summary: string;
  readonly depth: 15 | 24;
  /** Where the pictures' top left corner is on the screen. */
  readonly origin: { readonly x: number; readonly y: number };
  /** Data URLs. */
  readonly expected: string;
  readonly actual: string;
  readonly diff: string;
}

export interface ReportData {
  readonly title: string;
  readonly message: string;
  readonly console: ConsoleName;
  readonly buttonNames: readonly string[];
  readonly comparisons: readonly ReportComparison[];
  readonly pictures: readonly { readonly url: string; readonly depth: 15 | 24 }[];
  /** The last frames one by one, and the earlier ones thinned out. */
  readonly frames: readonly ReportFrame[];
  readonly log: readonly { readonly frame: number; readonly level: string; readonly text: string }[];
  readonly earlierLogRecords: number;
  /** The panic with its source, unless the message shows it already. */
  readonly panic: string;
  readonly faults: readonly string[];
  readonly input: string;
}

/** One thing that a player did. */
export type Move = PadAction | { readonly kind: 'snapshot' };

/** In JSON, bytes travel as `{ [BYTES]: base64 }`. */
export const BYTES = '$bytes';
export const SECTORS_PER_REQUEST = 64;

export interface PlayData {
  readonly title: string;
  readonly contents: Contents;
  readonly options: HardwareOptions;
  readonly disc?: { readonly tracks: readonly Track[]; readonly sectorCount: number };
  readonly save?: Uint8Array;
  /** The replay that play goes on from, which cannot be rewound into. */
  readonly earlier: readonly Move[];
  /** What has been played since, if the page is opened again. */
  readonly moves: readonly Move[];
  readonly recordPath?: string;
  /** Only the page that was opened last may record. */
  readonly visit: number;
}
