import { join } from 'node:path';
import { boot } from '../../../harness/api';

/** See fixtures/gba-devices for its functions and buttons. */
export const bootDevices = (options?) => boot(join(__dirname, '../../fixtures/gba-devices/devices.elf'), options);
