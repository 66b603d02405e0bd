/** A function of the ROM, in the shape that mock matchers look for. */
import { shown } from '../base/arguments';
import { InputError } from '../base/errors';
import type { Store } from '../base/memory';
import { requireSymbols } from '../session/places';
import type { Session } from '../session/session';
import type { Mock } from '../session/stand-ins';
import { hasSameCode, onward } from '../session/succession';
import type { Callee } from '../symbols/variables/callee';
import { argumentsOf, CallLog } from './calls';
import type { Spy } from './types';

type Implementation = (...args: unknown[]) => unknown;

/** What is done in the function's place. */
class Behaviour implements Mock {
  readonly addresses: readonly number[];
  once: Implementation[] = [];
  always: Implementation | undefined;

  constructor(
    readonly name: string,
    private readonly callees: readonly Callee[],
  ) {
    this.addresses = callees.map(({ address }) => address);
  }

  answer(session: Session, address: number): readonly Store[] | undefined {
    const { name } = this;
    const implementation = this.once.shift() ?? this.always;
    if (!implementation) return undefined;
    const callee = this.callees[this.addresses.indexOf(address)];
    const value = implementation(...this.argumentsFor(implementation, callee, session));
    try {
      if (value instanceof Promise) throw new InputError('a mock must not be async');
      return callee.storesToReturn(session.core, value);
    } catch (error) {
      throw error instanceof InputError
        ? new InputError(`Cannot return ${shown(value)} from ${name}: ${error.message}`)
        : error;
    }
  }

  copy(): Mock {
    return Object.assign(new Behaviour(this.name, this.callees), { once: this.once.slice(), always: this.always });
  }

  /** One that is not known is an error only if the implementation names it. */
  private argumentsFor({ length }: Implementation, callee: Callee, { core }: Session): unknown[] {
    const values = argumentsOf(this.name, callee.argumentsOf(core).others);
    const isWanted = (index: number): boolean => index < length || !Object.getOwnPropertyDescriptor(values, index)?.get;
    return [...values.keys()].map((index) => (isWanted(index) ? values[index] : undefined));
  }
}

export function spyOn(first: Session, name: string): Spy {
  if (typeof name !== 'string') throw new InputError(`spyOn takes a function's name, not ${shown(name)}`);
  const callees = requireSymbols(first.program, name).variables().calleesOf(name);
  const log = new CallLog(name, callees);
  const behaviour = new Behaviour(name, callees);
  let title = name;
  let session = first;
  const stopWatching = onward(first, (next) => {
    session = next;
    return hasSameCode(first, next) ? log.watch(next) : undefined;
  });

  const install = (implementation: unknown): Implementation => {
    if (typeof implementation !== 'function')
      throw new InputError(`A mock takes a function, not ${shown(implementation)}`);
    if (!session.standIns?.mocks.includes(behaviour)) {
      session.perform({ kind: 'mock', name, addresses: behaviour.addresses });
      session.standIns?.add(behaviour);
    }
    return implementation as Implementation;
  };
  const methods: Spy = {
    mock: {
      get calls() {
        return log.calls;
      },
      get lastCall() {
        return log.calls.at(-1);
      },
      get results() {
        return log.results;
      },
      get contexts() {
        return log.contexts as (number | undefined)[];
      },
    },
    mockReturnValue: (value) => spy.mockImplementation(() => value),
    mockReturnValueOnce: (value) => spy.mockImplementationOnce(() => value),
    mockImplementation(implementation = () => undefined) {
      behaviour.always = install(implementation);
      return spy;
    },
    mockImplementationOnce(implementation) {
      behaviour.once.push(install(implementation));
      return spy;
    },
    mockClear() {
      log.clear();
      return spy;
    },
    mockReset() {
      behaviour.once = [];
      behaviour.always = undefined;
      return spy.mockClear();
    },
    mockRestore() {
      spy.mockReset();
      stopWatching();
      session.standIns?.remove(behaviour);
    },
    mockName(given) {
      title = given;
      return spy;
    },
    getMockName: () => title,
  };
  const refuse = (): never => {
    throw new InputError(`A spy is called by the ROM. To call ${name} from a test, use call('${name}', ...)`);
  };
  const spy: Spy = Object.assign(refuse, methods, { _isMockFunction: true });
  return spy;
}
