import type { EventId } from '../../scheduler';
import type { Board } from '../board';
import { encodeLatin1 } from '../latin1';
import type { CdAudio } from '../spu/cd-audio';
import { Command, exists, NEED_NO_DISC, PARAMETER_COUNTS } from './commands';
import { ADR_POSITION, type Drive, ErrorCode, Status } from './drive';
import { Interrupt, type Mailbox, type Response } from './mailbox';
import { fromBcd, fromMsf, Mode, toBcd, toMsf } from './sector';
import { answerTest } from './test-command';
import { Delay, GET_Q_TIMEOUT_CYCLES, READ_TOC_CYCLES, seekCycles, SPIN_UP_CYCLES } from './timing';

const ID_NO_DISC = 0x40;
const ID_AUDIO_DISC = 0x90;
const ID_MODE_2 = 0x20;
const SEARCH_STRIDE = 8;
const COMMAND_PORT = 0x1f801801;

const acknowledgement = (...bytes: number[]): Response => ({ interrupt: Interrupt.Acknowledge, bytes });

/** The drive's microcontroller. It takes every data disc as licensed for its region. */
export class Controller {
  /** Where Setloc pointed, until a command goes there. */
  private target: number | undefined = undefined;
  private completing: Command | undefined = undefined;
  private completion: Response | undefined = undefined;
  private readonly completed: EventId;

  constructor(
    private readonly board: Board,
    private readonly mailbox: Mailbox,
    private readonly drive: Drive,
    private readonly audio: CdAudio,
  ) {
    this.completed = board.scheduler.define(() => this.postCompletion());
  }

  responseDelay(command: number): number {
    if (command === Command.Init || command === Command.ReadTOC) return Delay.FirstResponseOfInit;
    return this.drive.motorOn ? Delay.FirstResponse : Delay.FirstResponseWhenStopped;
  }

  /** Gives the first response. */
  execute(command: Command, parameters: number[]): Response | undefined {
    const [least, most] = PARAMETER_COUNTS[command] ?? [0, 0];
    if (!exists(command)) return this.error(ErrorCode.BadCommand);
    if (parameters.length < least || parameters.length > most) return this.error(ErrorCode.ParameterCount);
    const { drive } = this;
    if (!drive.isReady && !NEED_NO_DISC.includes(command)) return this.error(ErrorCode.NotReady);
    if (command === Command.GetID && drive.isChangingDiscs) return this.error(ErrorCode.NotReady);
    if (command === Command.Init && this.completing === Command.Init) return undefined;
    const { status } = drive;
    if (command === Command.Nop) drive.wasLidOpen = drive.isLidOpen;
    return this.inquire(command, parameters) ?? this.act(command, parameters) ?? acknowledgement(status);
  }

  /** It raises an error whether or not a command is under way. */
  openLid(): void {
    if (this.drive.isLidOpen) return;
    this.abandon();
    this.target = undefined;
    this.drive.openLid();
    this.mailbox.post(this.error(ErrorCode.LidOpened));
  }

  private postCompletion(): void {
    'use javascript';
    this.completing = undefined;
    if (this.completion) this.mailbox.post(this.completion);
  }

  /** The commands that only answer. */
  private inquire(command: Command, [parameter]: number[]): Response | undefined {
    const { drive } = this;
    const { status, disc } = drive;
    switch (command) {
      case Command.Getparam:
        return acknowledgement(status, drive.mode, 0, drive.filterFile, drive.filterChannel);
      case Command.GetlocL:
        return drive.header && drive.activity !== Status.Seeking
          ? acknowledgement(...drive.header)
          : this.error(ErrorCode.NotReady);
      case Command.GetlocP:
        return drive.motorOn ? acknowledgement(...drive.location) : this.error(ErrorCode.NotReady);
      case Command.GetTN:
        return acknowledgement(status, 1, toBcd(disc.tracks.length));
      case Command.GetTD: {
        const start: number | undefined =
          parameter === 0 ? disc.sectorCount : disc.tracks[fromBcd(parameter) - 1]?.start;
        return start === undefined
          ? this.error(ErrorCode.BadParameter)
          : acknowledgement(status, ...toMsf(start).slice(0, 2));
      }
      default:
        return undefined;
    }
  }

  /** Gives a response only if it is not the usual one: the status from before the command. */
  private act(command: Command, parameters: number[]): Response | undefined {
    const { drive } = this;
    const fast = drive.mode & Mode.DoubleSpeed;
    switch (command) {
      case Command.Setloc:
        if (fromMsf(parameters) === undefined) return this.error(ErrorCode.BadParameter);
        this.target = fromMsf(parameters);
        break;
      case Command.Setfilter:
        [drive.filterFile, drive.filterChannel] = parameters;
        break;
      case Command.Setmode:
        [drive.mode] = parameters;
        break;
      case Command.Mute:
      case Command.Demute:
        this.audio.setMuted(command === Command.Mute);
        break;
      case Command.ReadN:
      case Command.ReadS:
        return this.read();
      case Command.Play:
        return this.play(fromBcd(parameters[0] ?? 0));
      case Command.Forward:
      case Command.Backward:
        if (drive.activity !== Status.Playing) return this.error(ErrorCode.NotReady);
        drive.stride = command === Command.Forward ? SEARCH_STRIDE : -SEARCH_STRIDE;
        break;
      case Command.SeekL:
      case Command.SeekP:
        return this.go(Status.Idle, command === Command.SeekL);
      case Command.Pause: {
        if (drive.activity === Status.Seeking) return this.error(ErrorCode.NotReady);
        const busyDelay = fast ? Delay.PauseAtDoubleSpeed : Delay.PauseAtSingleSpeed;
        return this.rest(command, drive.activity === Status.Idle ? Delay.AlreadyDone : busyDelay);
      }
      case Command.Stop: {
        const delay = !drive.motorOn ? Delay.AlreadyDone : fast ? Delay.StopAtDoubleSpeed : Delay.StopAtSingleSpeed;
        const status = drive.status & Status.MotorOn;
        drive.stop();
        this.rest(command, delay);
        return acknowledgement(status);
      }
      case Command.MotorOn:
        return drive.motorOn ? this.error(ErrorCode.ParameterCount) : this.spinUp(command, 0);
      case Command.Init:
        drive.mode = Mode.WholeSector;
        this.audio.setMuted(false);
        return this.spinUp(command, Delay.Init);
      case Command.Reset:
        drive.mode = Mode.WholeSector;
        this.abandon();
        return void drive.halt();
      case Command.ReadTOC:
        return this.spinUp(command, READ_TOC_CYCLES);
      case Command.Setsession:
        return this.setSession(parameters[0]);
      case Command.Test:
        return this.test(parameters);
      case Command.GetQ:
        return this.readLeadIn(parameters);
      case Command.GetID:
        this.complete(command, Delay.GetId, this.identity());
    }
    return undefined;
  }

  private read(): Response | undefined {
    const { drive } = this;
    if (this.target === undefined && drive.goal === Status.Reading) return undefined;
    const readsAudio = (drive.mode & Mode.Cdda) !== 0;
    if (!readsAudio && drive.disc.tracks[0].audio) return this.error(ErrorCode.BadCommand);
    return this.go(Status.Reading, !readsAudio);
  }

  private play(track: number): undefined {
    const { drive } = this;
    if (track !== 0) this.target = (drive.disc.tracks[track - 1] ?? drive.track).start;
    if (this.target === undefined && drive.goal === Status.Playing) drive.stride = 1;
    else this.go(Status.Playing, false);
  }

  private go(activity: Status, needsHeader: boolean): undefined {
    this.abandon();
    this.drive.seek(this.target ?? this.drive.position, activity, needsHeader);
    this.target = undefined;
  }

  private setSession(session: number): Response | undefined {
    if (session === 0) return this.error(ErrorCode.BadParameter);
    if (session === 1) return this.spinUp(Command.Setsession, READ_TOC_CYCLES);
    const bytes = [Status.MotorOn | Status.SeekError, ErrorCode.BadCommand];
    this.drive.halt();
    return this.complete(Command.Setsession, READ_TOC_CYCLES, { interrupt: Interrupt.Error, bytes });
  }

  private spinUp(command: Command, delay: number): undefined {
    const wasOff = this.drive.isReady && !this.drive.motorOn;
    if (wasOff) this.drive.motorOn = true;
    this.rest(command, delay + (wasOff ? SPIN_UP_CYCLES : 0));
  }

  private rest(command: Command, delay: number): undefined {
    this.drive.halt();
    this.complete(command, delay, { interrupt: Interrupt.Complete, bytes: [this.drive.status] });
  }

  private complete(command: Command, delay: number, response: Response): undefined {
    this.completing = command;
    this.completion = response;
    this.board.scheduler.after(this.completed, delay);
  }

  private abandon(): void {
    this.completing = undefined;
    this.board.scheduler.cancel(this.completed);
  }

  private identity(): Response {
    const { status, disc, hasDisc } = this.drive;
    if (!hasDisc || disc.tracks[0].audio) {
      const flags = hasDisc ? ID_AUDIO_DISC : ID_NO_DISC;
      return { interrupt: Interrupt.Error, bytes: [status | Status.IdError, flags, 0, 0, 0, 0, 0, 0] };
    }
    const licence = encodeLatin1(this.board.region === 'pal' ? 'SCEE' : 'SCEA');
    return { interrupt: Interrupt.Complete, bytes: [status, 0, ID_MODE_2, 0, ...licence] };
  }

  private test(parameters: number[]): Response {
    const { board } = this;
    const answer = answerTest(this.drive, board.region, parameters);
    if (answer === undefined) {
      const message = "The CD-ROM's Test commands that reach into the drive's chips are not emulated";
      board.host.fault('unsupported', message, COMMAND_PORT, board.pc);
    }
    return Array.isArray(answer) ? acknowledgement(...answer) : this.error(answer ?? ErrorCode.BadParameter);
  }

  /** GetQ fetches an entry of the table of contents from the lead-in, and times out on one that is not there. */
  private readLeadIn([adr, point]: number[]): undefined {
    const { drive } = this;
    const entry = adr === ADR_POSITION ? drive.leadInEntry(point) : undefined;
    drive.halt();
    if (entry) {
      const response = { interrupt: Interrupt.Complete, bytes: [...entry, 0] };
      return this.complete(Command.GetQ, seekCycles(drive.position, 0), response);
    }
    this.complete(Command.GetQ, GET_Q_TIMEOUT_CYCLES, this.error(ErrorCode.SeekFailed));
  }

  private error(code: ErrorCode): Response {
    return { interrupt: Interrupt.Error, bytes: [this.drive.status | Status.Error, code] };
  }
}
