import { type LinkPort, UNPLUGGED } from '../../cable';
import type { CpuPort, Host } from '../../core';
import type { EventId, Scheduler } from '../../scheduler';
import { Video } from '../board';
import type { Interrupts } from '../interrupts';
import type { Serial } from './serial';
import { type Output, Signal } from './sio';

/** The vector that the CPU does not use: see `receive_image` in the BIOS. */
const RECEIVE_IMAGE = 0x14;

export interface LinkBoard {
  readonly host: Host;
  readonly scheduler: Scheduler;
  readonly interrupts: Interrupts;
  readonly cpu: CpuPort;
  readonly videoOrigin: number;
  readonly framesOwed: number;
}

/** Keeps a port in step with its cable: it catches up when it is touched, or when a signal could interrupt. */
export class Socket implements LinkPort {
  seat = UNPLUGGED;
  taken = 0;
  quietUntil = Infinity;
  private isLoading = false;
  private readonly event: EventId;

  constructor(
    private readonly board: LinkBoard,
    private readonly serial: Serial,
  ) {
    this.event = board.scheduler.define((due) => this.catchUp(due, false));
  }

  get isMaster(): boolean {
    return this.serial.isMaster;
  }

  get frameEnd(): number {
    const { scheduler, videoOrigin, framesOwed } = this.board;
    const firstEnd = videoOrigin + Video.Height * Video.LineCycles;
    return firstEnd + (Math.floor((scheduler.now - firstEnd) / Video.FrameCycles) + 1 - framesOwed) * Video.FrameCycles;
  }

  plug(seat: number): void {
    this.seat = seat;
    this.expect(Infinity, Infinity);
    this.serial.setLinked(seat !== UNPLUGGED);
  }

  announce(): void {
    this.serial.announce();
  }

  notice(): number {
    return this.serial.notice;
  }

  take(signal: Signal, value: number, cycle: number): void {
    this.taken++;
    if (signal === Signal.AwaitImage) this.board.cpu.jump(RECEIVE_IMAGE);
    else this.serial.take(signal, value, cycle);
  }

  expect(quietUntil: number, wakeAt: number): void {
    const { scheduler } = this.board;
    this.quietUntil = quietUntil;
    // Compiled code cannot have its budget cut by a load, and the earlier promise still holds.
    if (!this.isLoading || wakeAt > scheduler.when(this.event)) scheduler.at(this.event, wakeAt);
  }

  /** Before the program reads or writes a register. */
  touch(isLoad: boolean): void {
    const { now } = this.board.scheduler;
    if (now >= this.quietUntil) this.catchUp(now, isLoad);
  }

  post(output: Output, value: number): void {
    'use javascript';
    this.board.host.cable?.post(this, output, value, this.board.scheduler.now);
  }

  private catchUp(through: number, isLoad: boolean): void {
    'use javascript';
    const { cable } = this.board.host;
    this.isLoading = isLoad;
    if (cable) cable.catchUp(this, through);
    else this.expect(Infinity, Infinity);
    this.isLoading = false;
  }
}
