import type { PlugAction } from '../input/plug-action';
import type { PlugStep } from '../input/step';
import type { Keep } from '../session/driver';

/** The line that does it again. Undefined for bytes that have no file. */
export function plugStep(action: PlugAction, keep: Keep | undefined): PlugStep | undefined {
  switch (action.kind) {
    case 'plug':
      return { ...action, port: action.port + 1 };
    case 'card': {
      const card = action.bytes && (action.name ?? keep?.('card.mcd', action.bytes));
      return card === undefined ? undefined : { kind: 'card', port: action.port + 1, card };
    }
    case 'lid':
      return action;
    case 'disc': {
      const { source } = action;
      return source === null || typeof source === 'string' ? { kind: 'disc', disc: source } : undefined;
    }
    case 'fail': {
      const { times } = action.sectors;
      return { kind: 'fail', target: action.target, times: times === Number.MAX_SAFE_INTEGER ? undefined : times };
    }
    case 'clock':
      return undefined;
  }
}
