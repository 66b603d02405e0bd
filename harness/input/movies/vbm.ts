import { grouped, plural } from '../../base/format';
import { MAX_SCRIPT_FRAMES, type Step } from '../script';
import { Recorder } from './recorder';
import { otherConsole, startsFromSave, startsFromState, tooLong, usesControl, type Player } from './refusals';

const enum Header {
  FrameCount = 0x0c,
  StartFlags = 0x14,
  ControllerFlags = 0x15,
  SystemFlags = 0x16,
  InputOffset = 0x3c,
  Size = 0x40,
}

const enum Start {
  SaveState = 1 << 0,
  Sram = 1 << 1,
}

const enum System {
  Gba = 1 << 0,
  GameBoyColor = 1 << 1,
  SuperGameBoy = 1 << 2,
}

const enum Input {
  /** In KEYINPUT's order, with 1 for pressed. */
  Buttons = 0x03ff,
  Reset = 0x0c00,
  MotionSensor = 0xf000,
}

const CONTROLLERS = [1, 2, 4, 8];

function systemName(flags: number): string {
  if (flags & System.Gba) return 'GBA';
  if (flags & System.GameBoyColor) return 'Game Boy Color';
  return flags & System.SuperGameBoy ? 'Super Game Boy' : 'Game Boy';
}

export function readVbm(bytes: Buffer, { spec, hasSave }: Player): Step[] {
  if (bytes.length < Header.Size) throw new Error('the movie is truncated inside its header');
  const system = systemName(bytes[Header.SystemFlags]);
  if (system !== spec.name.toUpperCase()) throw otherConsole(system, spec);
  if (bytes[Header.StartFlags] & Start.SaveState) throw startsFromState();
  if (bytes[Header.StartFlags] & Start.Sram && !hasSave) throw startsFromSave();

  const frames = bytes.readUInt32LE(Header.FrameCount);
  const start = bytes.readUInt32LE(Header.InputOffset);
  // A frame has 16 bits for each controller in use. The GBA reads the first.
  const stride = 2 * Math.max(1, CONTROLLERS.filter((flag) => bytes[Header.ControllerFlags] & flag).length);
  if (frames > MAX_SCRIPT_FRAMES) throw tooLong();
  if (start < Header.Size) throw new Error('the movie is damaged: its input is said to start inside its header');
  if (start + frames * stride > bytes.length) {
    const held = Math.max(0, Math.floor((bytes.length - start) / stride));
    throw new Error(`the movie is truncated: it should have ${plural(frames, 'frame')}, and has ${grouped(held)}`);
  }

  const recorder = new Recorder(spec);
  for (let frame = 0; frame < frames; frame++) {
    const input = bytes.readUInt16LE(start + frame * stride);
    // A reset before anything has run changes nothing.
    if (input & Input.Reset && frame > 0) throw usesControl('Reset', frame + 1);
    if (input & Input.MotionSensor) throw usesControl('Motion sensor', frame + 1);
    recorder.setButtons(1, input & Input.Buttons);
    recorder.endFrame();
  }
  return recorder.finish();
}
