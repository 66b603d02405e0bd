import { type Disc, RAW_SECTOR_SIZE, type Track } from '../../disc';
import type { EventId } from '../../scheduler';
import { notState } from '../../state';
import type { Board } from '../board';
import type { CdAudio } from '../spu/cd-audio';
import { hasEmphasis } from '../spu/xa';
import { Damage } from './damage';
import { Interrupt, type Mailbox } from './mailbox';
import { At, fromBcd, LEAD_IN, Mode, payloadOf, SectorMode, SECTORS_PER_SECOND, toBcd, toMsf, toTime } from './sector';
import { READ_TOC_CYCLES, sectorCycles, seekCycles, SPIN_UP_CYCLES } from './timing';

/** The status byte. At most one of the top three is set, and says what the drive is doing. */
export const enum Status {
  Idle = 0,
  Error = 1 << 0,
  MotorOn = 1 << 1,
  SeekError = 1 << 2,
  IdError = 1 << 3,
  /** The lid is open, or has been since the last Nop. */
  ShellOpen = 1 << 4,
  Reading = 1 << 5,
  Seeking = 1 << 6,
  Playing = 1 << 7,
}

export const enum ErrorCode {
  SeekFailed = 0x04,
  LidOpened = 0x08,
  BadParameter = 0x10,
  ParameterCount = 0x20,
  BadCommand = 0x40,
  NotReady = 0x80,
}

/** The first byte of subchannel Q has what kind of entry it is, and whether the track holds data. */
export const ADR_POSITION = 0x01;
const CONTROL_DATA = 0x40;
const kindOf = ({ audio }: Track): number => ADR_POSITION | (audio ? 0 : CONTROL_DATA);

/** Entries of the table of contents besides the tracks. */
const enum Point {
  FirstTrack = 0xa0,
  LastTrack,
  LeadOut,
}
const DISC_TYPE_XA = 0x20;

const SUBMODE_REAL_TIME_AUDIO = 0x44;
const LEAD_OUT_TRACK = 0xaa;
/** A test on a console could still seek three and a half minutes past the last track. */
const LEAD_OUT_LENGTH = 4 * 60 * SECTORS_PER_SECOND;
const REPORT_INTERVAL = 10;
const RELATIVE_TIME = 0x80;
const MAX_PEAK = 0x7fff;

const NO_DISC: Disc = notState({ tracks: [], sectorCount: 0, read: (_, into) => into.fill(0) });

/** The lid, the motor and the head, and what becomes of each sector that passes. */
export class Drive {
  disc: Disc;
  readonly damage = new Damage();
  isLidOpen = false;
  lidOpenings = 0;
  /** Whether the lid has been opened, and the program has not yet been told. */
  wasLidOpen = false;
  mode = 0;
  filterFile = 0;
  filterChannel = 0;
  adpcmMuted = false;
  motorOn: boolean;
  activity = Status.Idle;
  /** The sector that comes next. */
  position = 0;
  /** How many sectors playing moves on by, which Forward and Backward change. */
  stride = 1;
  playingAdpcm = false;
  /** The header and subheader of the last data sector. */
  header: readonly number[] | undefined = undefined;
  private afterSeek = Status.Idle;
  private needsHeader = false;
  private playedTrack = 0;
  private lastRead = 0;
  private readonly sector = new Uint8Array(RAW_SECTOR_SIZE);
  private readonly step: EventId;
  /** After the lid is shut: the motor is up to speed, and then the table of contents has been read. */
  private readonly loadStep: EventId;

  constructor(
    private readonly board: Board,
    private readonly mailbox: Mailbox,
    private readonly audio: CdAudio,
    disc = NO_DISC,
  ) {
    this.disc = notState(disc);
    this.motorOn = this.hasDisc;
    this.step = board.scheduler.define((due) => this.advance(due));
    this.loadStep = board.scheduler.define((due) => this.load(due));
  }

  get hasDisc(): boolean {
    return this.disc.tracks.length > 0;
  }

  /** Until it has found out what the lid was shut on. */
  get loadingCycles(): number {
    const { scheduler } = this.board;
    const due = scheduler.when(this.loadStep);
    if (due === Infinity) return 0;
    return Math.max(due - scheduler.now, 1) + (this.hasDisc && !this.motorOn ? READ_TOC_CYCLES : 0);
  }

  /** Whether the lid is open, or has only just been shut. */
  get isChangingDiscs(): boolean {
    return this.isLidOpen || this.loadingCycles > 0;
  }

  get isReady(): boolean {
    return this.hasDisc && !this.isChangingDiscs;
  }

  get status(): number {
    return this.activity | (this.motorOn ? Status.MotorOn : 0) | (this.wasLidOpen ? Status.ShellOpen : 0);
  }

  get track(): Track {
    return this.disc.tracks.findLast(({ gapStart }) => gapStart <= this.position) ?? this.disc.tracks[0];
  }

  /** What it is doing, or will do once it has got there. */
  get goal(): Status {
    return this.activity === Status.Seeking ? this.afterSeek : this.activity;
  }

  /** Subchannel Q: the track, the index, the time in the track and the time on the disc. */
  get location(): number[] {
    const { track, position, disc } = this;
    const inLeadOut = position >= disc.sectorCount;
    const relative = position - (inLeadOut ? disc.sectorCount : track.start);
    const number = inLeadOut ? LEAD_OUT_TRACK : toBcd(track.number);
    return [number, Number(relative >= 0), ...toTime(Math.abs(relative)), ...toMsf(position)];
  }

  /** The same as it is on the disc. */
  get subchannelQ(): number[] {
    return [kindOf(this.track), ...this.location.toSpliced(5, 0, 0)];
  }

  /** Subchannel Q in the lead-in, whose own time stays zero. */
  leadInEntry(point: number): number[] | undefined {
    const { tracks, sectorCount } = this.disc;
    const entry = (track: Track, ...value: number[]): number[] => [kindOf(track), 0, point, 0, 0, 0, 0, ...value];
    const last = tracks[tracks.length - 1];
    if (point === Point.FirstTrack) return entry(tracks[0], 1, tracks[0].audio ? 0 : DISC_TYPE_XA, 0);
    if (point === Point.LastTrack) return entry(last, toBcd(last.number), 0, 0);
    if (point === Point.LeadOut) return entry(last, ...toMsf(sectorCount));
    const track = tracks.find(({ number }) => number === fromBcd(point));
    return track && entry(track, ...toMsf(track.start));
  }

  /** Then reads, plays, or rests and says so. `needsHeader` is for the seeks that steer by the data. */
  seek(target: number, then: Status, needsHeader: boolean): void {
    this.halt();
    this.board.scheduler.after(this.step, seekCycles(this.position, target) + (this.motorOn ? 0 : SPIN_UP_CYCLES));
    this.activity = Status.Seeking;
    this.motorOn = true;
    this.position = target;
    this.afterSeek = then;
    this.needsHeader = needsHeader;
  }

  halt(): void {
    // Reading resumes with the sector that came last.
    if (this.activity === Status.Reading) this.position = this.lastRead;
    this.board.scheduler.cancel(this.step);
    this.mailbox.dropWaitingData();
    this.audio.reset();
    this.activity = Status.Idle;
    this.playingAdpcm = false;
    this.stride = 1;
  }

  stop(): void {
    this.halt();
    this.motorOn = false;
    this.position = 0;
    this.header = undefined;
  }

  openLid(): void {
    this.stop();
    this.board.scheduler.cancel(this.loadStep);
    this.isLidOpen = this.wasLidOpen = true;
    this.lidOpenings++;
  }

  closeLid(disc: Disc | null): void {
    if (disc !== this.disc) this.damage.clear();
    this.disc = notState(disc ?? NO_DISC);
    this.isLidOpen = false;
    this.board.scheduler.after(this.loadStep, SPIN_UP_CYCLES);
  }

  private load(cycle: number): void {
    'use javascript';
    if (this.motorOn || !this.hasDisc) return;
    this.motorOn = true;
    this.board.scheduler.at(this.loadStep, cycle + READ_TOC_CYCLES);
  }

  private advance(cycle: number): void {
    'use javascript';
    if (this.activity === Status.Seeking) this.arrive();
    else if (this.position >= this.disc.sectorCount) this.end(false);
    else if (this.activity === Status.Reading) this.readSector();
    else this.playSector();
    if (this.activity !== Status.Idle) this.board.scheduler.at(this.step, cycle + sectorCycles(this.mode));
  }

  private arrive(): void {
    const { track } = this;
    if (this.position >= this.disc.sectorCount + LEAD_OUT_LENGTH || (this.needsHeader && track.audio)) {
      this.stop();
      return this.giveUp();
    }
    this.activity = this.afterSeek;
    this.playedTrack = track.number;
    this.lastRead = this.position;
    if (this.activity !== Status.Idle) return;
    if (this.needsHeader) this.fetch();
    this.mailbox.post({ interrupt: Interrupt.Complete, bytes: [this.status] });
  }

  private giveUp(): void {
    this.activity = Status.Idle;
    this.playingAdpcm = false;
    this.mailbox.post({ interrupt: Interrupt.Error, bytes: [this.status | Status.SeekError, ErrorCode.SeekFailed] });
  }

  private end(motorOn: boolean): void {
    this.activity = Status.Idle;
    this.motorOn = motorOn;
    this.playingAdpcm = false;
    this.mailbox.post({ interrupt: Interrupt.DataEnd, bytes: [this.status] });
  }

  private fetch(): Uint8Array {
    const { sector } = this;
    this.disc.read(this.position, sector);
    // An image holds neither the gap before the first track nor the lead-out.
    if (this.position < 0 || this.position >= this.disc.sectorCount)
      sector.set([...toMsf(this.position), SectorMode.Xa], At.Header);
    this.header = this.track.audio ? undefined : [...sector.subarray(At.Header, At.SubheaderEnd)];
    return sector;
  }

  private readSector(): void {
    const { mode, position: number } = this;
    if (this.damage.spoils(number)) return this.giveUp();
    const sector = this.fetch();
    this.lastRead = this.position++;
    const isAdpcm =
      this.header &&
      sector[At.Mode] === SectorMode.Xa &&
      (sector[At.Submode] & SUBMODE_REAL_TIME_AUDIO) === SUBMODE_REAL_TIME_AUDIO;
    if (!isAdpcm || !(mode & (Mode.XaAdpcm | Mode.XaFilter))) {
      const data = payloadOf(sector, mode).slice();
      return this.mailbox.post({ interrupt: Interrupt.DataReady, bytes: [this.status], sector: { number, data } });
    }
    const chosen = sector[At.File] === this.filterFile && sector[At.Channel] === this.filterChannel;
    if (mode & Mode.XaAdpcm && (chosen || !(mode & Mode.XaFilter))) {
      if (!this.playingAdpcm && hasEmphasis(sector)) {
        this.board.host.fault('unsupported', 'The emphasis filter of XA audio is not emulated', 0, this.board.pc);
      }
      this.playingAdpcm = true;
      this.board.host.discRead?.(number);
      if (!this.adpcmMuted) this.audio.playXa(sector);
    }
  }

  private playSector(): void {
    const { track, mode } = this;
    if (mode & Mode.AutoPause && track.number !== this.playedTrack) {
      this.position = Math.max(track.gapStart - 1, 0);
      return this.end(true);
    }
    this.playedTrack = track.number;
    const sector = this.fetch();
    if (!track.audio) sector.fill(0);
    this.audio.playCdda(sector);
    if (mode & Mode.Report) this.report(sector);
    this.position += this.stride;
    if (this.position < 0) [this.position, this.stride] = [0, 1];
  }

  /** Every tenth frame of a second, with the time on the disc and in the track by turns. */
  private report(sector: Uint8Array): void {
    const frame = (this.position + LEAD_IN) % SECTORS_PER_SECOND;
    if (frame % REPORT_INTERVAL >= Math.abs(this.stride)) return;
    const [track, index, minutes, seconds, frames, ...absolute] = this.location;
    const time =
      frame % (2 * REPORT_INTERVAL) < REPORT_INTERVAL ? absolute : [minutes, seconds | RELATIVE_TIME, frames];
    const left = new Int16Array(sector.buffer).filter((_, at) => at % 2 === 0);
    const peak = Math.min(Math.max(-Math.min(...left), ...left), MAX_PEAK);
    this.mailbox.post({
      interrupt: Interrupt.DataReady,
      bytes: [this.status, track, index, ...time, peak & 0xff, peak >> 8],
    });
  }
}
