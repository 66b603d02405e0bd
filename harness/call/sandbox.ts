import { Stop } from '../../cores/core';
import type { Program } from '../program';
import { CallFrame } from './frame';

type SandboxCall = (address: number, args: number[], maxCycles: number) => number | undefined;
type Sandbox = <T>(body: (call: SandboxCall, host: { breakpoint?: (pc: number) => void }) => T) => T;

/** Lets the panic detector call the program's own functions, such as its formatters, and leave no trace. */
export function sandboxOf(program: Program): Sandbox {
  const { core, platform } = program;
  const { cpu } = core;
  return (body) => {
    const host: { breakpoint?: (pc: number) => void } = {};
    let returned = false;
    const breakpoint = (pc: number): void => {
      if (pc !== cpu.callReturnAddress) return host.breakpoint?.(pc);
      returned = true;
      core.stop();
    };
    const call: SandboxCall = (address, args, maxCycles) => {
      const context = cpu.enterCall(false);
      new CallFrame(core, platform.abi).pass(args);
      cpu.jump(address);
      returned = false;
      const limit = core.cycles + maxCycles;
      while (core.run(limit) !== Stop.Limit && !returned);
      const result = returned ? cpu.get(platform.abi.firstResult) | 0 : undefined;
      cpu.leaveCall(context);
      return result;
    };
    return program.rehearse({ breakpoint }, () => body(call, host));
  };
}
