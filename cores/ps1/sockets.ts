import type { Disc } from '../disc';
import type { BadSectors, PadModel, Sockets } from '../sockets';
import type { Cdrom } from './cdrom/cdrom';
import type { Sio0 } from './sio/sio0';

/** The two ports on the front, and the lid. */
export class Ps1Sockets implements Sockets {
  constructor(
    private readonly sio0: Sio0,
    private readonly cdrom: Cdrom,
  ) {}

  pad(port: number): PadModel | null {
    return this.sio0.pads[port].model;
  }

  plug(port: number, model: PadModel | null): void {
    const pad = this.sio0.pads[port];
    this.sio0.cutOff(pad);
    pad.replace(model);
  }

  card(port: number): Uint8Array | null {
    const card = this.sio0.cards[port];
    return card.isPresent ? card.bytes : null;
  }

  insertCard(port: number, bytes: Uint8Array | null): void {
    const card = this.sio0.cards[port];
    this.sio0.cutOff(card);
    card.replace(bytes);
  }

  get disc(): Disc | null {
    const { drive } = this.cdrom;
    return drive.hasDisc ? drive.disc : null;
  }

  get isLidOpen(): boolean {
    return this.cdrom.drive.isLidOpen;
  }

  openLid(): void {
    this.cdrom.controller.openLid();
  }

  insertDisc(disc: Disc | null): void {
    this.openLid();
    this.cdrom.drive.closeLid(disc);
  }

  failReads(sectors: BadSectors): void {
    this.cdrom.drive.damage.add(sectors);
  }
}
