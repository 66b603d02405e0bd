import { Stop } from '../../cores/core';
import type { Sandbox } from '../panic/sandbox';
import type { Program } from './program';
import { CallFrame } from './call-frame';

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
      const frame = new CallFrame(core, platform.cpu);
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
