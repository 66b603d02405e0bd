import { numbered, series, type Target } from '../gdb-target';

export const ARM: Target = {
  architecture: 'armv4t',
  registers: [
    ...series('arm.core', 0, numbered('r', 13)),
    ...series('arm.core', 13, ['sp'], { type: 'data_ptr' }),
    ...series('arm.core', 14, ['lr']),
    ...series('arm.core', 15, ['pc'], { type: 'code_ptr' }),
    ...series('arm.core', 25, ['cpsr']),
  ],
  pcRegister: 15,
  addressMask: 0x0fffffff,
  isDelaySlot: () => false,
};
