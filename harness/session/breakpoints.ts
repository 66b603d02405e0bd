import type { Undo } from '../base/emitter';
import { unshifted } from '../symbols/overlays';
import type { Session } from './session';

/** Those that the listeners of one session have asked for. */
export class Breakpoints {
  /** As the core takes them. */
  addresses: readonly number[] = [];
  private lists: readonly ReadonlySet<number>[] = [];

  constructor(private readonly session: Session) {}

  add(addresses: readonly number[], listener: (pc: number) => void): Undo {
    const wanted = new Set(addresses);
    const code = addresses.some((address) => address !== unshifted(address))
      ? this.session.program.symbols?.code
      : undefined;
    const isWanted = (pc: number): boolean => wanted.has(pc) || (code !== undefined && wanted.has(code.linked(pc)));
    this.use([...this.lists, wanted]);
    const stopListening = this.session.on('breakpoint', (pc) => isWanted(pc) && listener(pc));
    return () => {
      stopListening();
      this.use(this.lists.filter((list) => list !== wanted));
    };
  }

  private use(lists: readonly ReadonlySet<number>[]): void {
    this.lists = lists;
    this.addresses = lists.flatMap((list) => [...list].map(unshifted));
  }
}
