import { hex, printable } from '../base/format';
import { isPlugAction } from '../input/plug-action';
import type { Recorder } from '../input/record';
import { DEFAULT_WITHIN, type Step } from '../input/step';
import type { Keep } from '../session/driver';
import type { Action } from '../session/journal';
import type { Session } from '../session/session';
import { plugStep } from './plug-steps';
import { bareStep, setStep, storeStep } from './set';

const MAX_NOTES = 20;
/** Finding a store's name takes a search. */
const MAX_NAMED_STORES = 200;

/** The replay that is being written. */
export interface Draft {
  readonly recorder: Recorder;
  /** Of what the test did that a replay cannot say. */
  readonly notes: string[];
  readonly keep: Keep | undefined;
}

/** Puts what was done to one machine into the lines of a replay. */
export class Voice {
  /** While it tells of this one, a write to a variable is told by name. */
  names: Session | undefined;
  private frame = 0;
  private named = 0;
  /** Where it has stopped in mid-frame. That needs a line only if something is done there. */
  private stop: { readonly cycle: number; readonly isOwn: boolean; isTold: boolean } | undefined;

  constructor(
    readonly player: number,
    private readonly draft: Draft,
  ) {}

  /** What its lines start with. */
  get pad(): number | undefined {
    return this.player > 1 ? this.player : undefined;
  }

  add(step: Step): void {
    this.draft.recorder.add(this.pad ? { ...step, pad: this.pad } : step);
  }

  leaveOut(deed: string): void {
    const { notes } = this.draft;
    const whose = this.pad ? ` of p${this.pad}` : '';
    if (notes.length < MAX_NOTES)
      notes.push(`# Left out: after frame ${this.frame}${whose} the test ${printable(deed.replace(/\s/g, ' '))}.\n`);
  }

  /** For frames that a line has run, whoever's it was. */
  pass(frames: number): void {
    this.frame += frames;
    this.stop = undefined;
  }

  /** Before something is done to it or to its cable, and at the end. */
  tellStop(): void {
    const { stop } = this;
    if (!stop?.isOwn || stop.isTold) return;
    stop.isTold = true;
    this.draft.recorder.tellButtons();
    this.add({ kind: 'stop', place: stop.cycle, within: DEFAULT_WITHIN });
  }

  restart(pads: number): void {
    this.tellStop();
    this.add({ kind: 'restart' });
    for (let pad = 0; pad < pads; pad++) this.draft.recorder.forgetButtons(this.player - 1 + pad);
    this.frame = 0;
    this.stop = undefined;
  }

  /** Once the cable is out, a stop at the same cycle runs nobody else. */
  unplugged(): void {
    if (this.stop) this.stop = { ...this.stop, isOwn: true };
  }

  say(action: Action): void {
    const { recorder } = this.draft;
    switch (action.kind) {
      case 'run':
        recorder.wait(action.frames, this.pad);
        return this.pass(action.frames);
      case 'stop-at':
      case 'pause':
        this.stop = { cycle: action.cycle, isOwn: action.kind === 'stop-at' || action.isOwn === true, isTold: false };
        return;
      case 'mock':
        return this.leaveOut(`mocked ${action.name}`);
      case 'call':
        return this.leaveOut('made a call');
      case 'buttons':
        this.beforeChange('changed a pad');
        return recorder.setButtons(this.player - 1 + action.pad, action.pressed);
      case 'stick':
        this.beforeChange('changed a pad');
        return recorder.add({ ...action, pad: action.pad + 1 });
      case 'poke': {
        this.beforeChange(`wrote ${hex(action.value, 2)} to ${hex(action.address)}`);
        // Before the first frame a `set` by name would run the start-up code, which a write by address does not.
        const names = this.frame > 0 && ++this.named <= MAX_NAMED_STORES ? this.names : undefined;
        return this.add(names ? storeStep(names, action) : bareStep(action));
      }
      case 'set': {
        this.beforeChange(`set ${action.path}`);
        const step = setStep(action.path, action.value);
        if (step) return this.add(step);
        for (const store of action.stores) if ('address' in store) this.add(bareStep(store));
        return;
      }
      default: {
        if (!isPlugAction(action)) return;
        this.tellStop();
        const step = plugStep(action, this.draft.keep);
        return step ? this.add(step) : this.leaveOut(`inserted a ${action.kind} from bytes`);
      }
    }
  }

  /** The journals of linked machines do not say in which order things were done within a frame. */
  private beforeChange(deed: string): void {
    if (this.stop && !this.stop.isOwn)
      this.leaveOut(`${deed} where another machine had stopped; here it comes earlier`);
    this.tellStop();
  }
}
