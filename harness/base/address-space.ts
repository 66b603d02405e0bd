import { InputError, messageOf } from './errors';

const NO_ADDRESSES = /^WebAssembly\.\w+\(\):.* allocate (Wasm )?memory/i;

/** For whatever makes a WebAssembly memory. V8 reserves some 10 GiB of addresses around each, however small it is. */
export function reservingAddresses<T>(make: () => T): T {
  try {
    return make();
  } catch (error) {
    if (!NO_ADDRESSES.test(messageOf(error))) throw error;
    throw new InputError(
      'Node could not reserve the addresses for a WebAssembly memory, as happens under "ulimit -v". ' +
        'Set NODE_OPTIONS=--disable-wasm-trap-handler, with which it reserves only what it uses, or lift the limit.',
    );
  }
}
