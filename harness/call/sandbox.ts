import { Stop, type Observer } from '../../cores/core';
import type { Program } from '../session/program';
import { CallFrame } from './frame';

/** Gives whether the function returned within `maxCycles`, and before the observer stopped the core. */
type SandboxCall = (address: number, args: number[], maxCycles: number, observer: Observer) => boolean;

/** Runs `body`, which may use `size` bytes of guest memory at `scratch` and make one call, and then undoes all of it. */
export type Sandbox = <T>(size: number, body: (scratch: number, call: SandboxCall) => T) => T;

/** Lets the panic detector call the program's own functions, such as its formatters, and leave no trace. */
export function sandboxOf(program: Program): Sandbox {
  const { core, platform } = program;
  const { cpu } = core;
  return (size, body) => {
    let returned = false;
    const breakpoint = (pc: number): void => {
      if (pc !== cpu.callReturnAddress) return;
      returned = true;
      core.stop();
    };
    return program.rehearse({ breakpoint }, () => {
      cpu.enterCall(false);
      const frame = new CallFrame(core, platform.abi);
      return body(frame.place(new Uint8Array(size)), (address, args, maxCycles, observer) => {
        frame.pass(args);
        cpu.jump(address);
        core.observer = observer;
        const limit = core.cycles + maxCycles;
        while (core.run(limit) === Stop.Frame && !returned);
        return returned;
      });
    });
  };
}
