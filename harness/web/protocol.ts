/** What Node hands to the pages, and what they hand back. */
import type { ConsoleName } from '../../cores/core';
import type { Track } from '../../cores/disc';
import type { Contents, HardwareOptions } from '../../cores/recipe';
import type { Store } from '../base/memory';
import type { Input } from '../input/pad-action';
import type { ExploreData } from './explore-data';

/** The id of the element that holds a page's data, as JSON. */
export const DATA_ELEMENT = 'data';
/** In JSON, bytes travel as `{ [BYTES]: base64 }`. */
export const BYTES = '$bytes';

export interface Pages {
  readonly report: ReportData;
  readonly review: ReviewData;
  readonly play: PlayData;
  readonly explore: ExploreData;
}

export interface ReportWrite {
  readonly scanline: number;
  readonly register: string;
  readonly text: string;
  readonly source: string;
}

export interface ReportFrame {
  /** 0 if no frame was finished. */
  readonly number: number;
  /** An index into `ReportData.pictures`. */
  readonly picture: number | undefined;
  readonly buttons: readonly string[];
  /** Sentences on empty ports and an open lid. */
  readonly unplugged?: readonly string[];
  readonly writes: readonly ReportWrite[];
  /** How many writes each register had, listed or not. */
  readonly counts: Readonly<Record<string, number>>;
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

export interface ReportPlayer {
  readonly name: string;
  readonly url: string;
  readonly buttons: readonly string[];
  /** Its panic and its last log lines. */
  readonly text: string;
}

export interface ReportData {
  readonly title: string;
  readonly message: string;
  readonly console: ConsoleName;
  readonly buttonNames: readonly string[];
  readonly comparisons: readonly ReportComparison[];
  readonly pictures: readonly { readonly url: string; readonly depth: 15 | 24 }[];
  /** The last frames and those before a panic one by one, and the others thinned out. Never empty. */
  readonly frames: readonly ReportFrame[];
  readonly log: readonly { readonly frame: number; readonly level: string; readonly text: string }[];
  readonly omittedLogRecords: number;
  /** `text` has its source, and is empty if the message shows that already. */
  readonly panic?: { readonly frame: number; readonly text: string };
  readonly faults: readonly string[];
  /** All machines on its link cable as they were left, the parent first. None if it is on no cable. */
  readonly players: readonly ReportPlayer[];
  readonly input: string;
}

/** `stale`: it is no longer the file that the test compared with. */
export type GoldenState = 'open' | 'accepted' | 'kept' | 'stale';

/** One golden that differs, or one failure that has none. */
export interface ReviewItem {
  readonly id: number;
  readonly title: string;
  readonly testFile: string;
  readonly name: string;
  readonly message: string;
  /** A relative URL. */
  readonly report: string;
  readonly comparison?: ReportComparison;
  /** Data URLs of what has nothing to be compared with by eye: a first golden, or sounds. */
  readonly media: readonly { readonly label: string; readonly url: string }[];
  readonly golden?: { readonly path: string; readonly state: GoldenState };
}

export interface ReviewData {
  /** False for the static copy, which can write nothing. */
  readonly isServed: boolean;
  readonly groups: readonly { readonly title: string; readonly items: readonly ReviewItem[] }[];
}

/** One thing that a player did. In a run that `isLag` the game did not read the buttons. */
export type Move =
  | Input
  | { readonly kind: 'run'; readonly frames: number; readonly isLag?: boolean }
  | { readonly kind: 'snapshot'; readonly name: string };

/** What a replay did, as a core alone can do it again. `run-to` may end in mid-frame. */
export type Deed =
  | Move
  | { readonly kind: 'set'; readonly stores: readonly Store[] }
  | { readonly kind: 'run-to'; readonly cycle: number };

/** The replay that play goes on from. */
export interface Opening {
  /** As its author wrote it, comments and all, with the `skip lag` line that new moves need. */
  readonly text: string;
  readonly lineEnd: string;
  /** The names of its snapshots. */
  readonly marks: readonly string[];
  readonly skipsLag: boolean;
  /** The buttons that it leaves down on each pad. */
  readonly pressed: readonly number[];
}

/** The page's moves from index `from` on; those before are as last sent. */
export interface Update {
  /** One that arrives after a later one is passed over. */
  readonly serial: number;
  readonly from: number;
  readonly moves: readonly Move[];
  /** The page is going, or was asked to hand over. */
  readonly isLast: boolean;
}

export interface Receipt {
  /** The file that the recording goes to. */
  readonly path?: string;
  /** Why that is not the one that was asked for. */
  readonly notice?: string;
  /** The first one so far, with its source. */
  readonly panic?: { readonly frame: number; readonly text: string };
}

export const SECTORS_PER_REQUEST = 64;

export interface PlayData {
  readonly title: string;
  readonly contents: Contents;
  readonly options: HardwareOptions;
  readonly disc?: { readonly tracks: readonly Track[]; readonly sectorCount: number };
  readonly save?: Uint8Array;
  readonly opening: Opening;
  /** Those of the opening, which cannot be rewound into. */
  readonly earlier: readonly Deed[];
  /** What has been played since, if the page is opened again. */
  readonly moves: readonly Move[];
  readonly receipt: Receipt;
  /** Only the page that was opened last may record. */
  readonly visit: number;
}
