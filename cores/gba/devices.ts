import { Apu } from './apu/apu';
import { Bios } from './bios/bios';
import type { Board, DeviceOptions, Devices } from './board';
import { Cartridge } from './cartridge/cartridge';
import { AgbPrint } from './debug/agb-print';
import { Debug } from './debug/debug';
import { Ppu } from './ppu/ppu';

export function createDevices(board: Board, options: DeviceOptions): Devices {
  const agbPrint = new AgbPrint(board.host);
  return {
    ppu: new Ppu(board),
    apu: new Apu(board),
    cartridge: new Cartridge(board, agbPrint, options),
    debug: new Debug(board, agbPrint, options.exitCall),
    bios: new Bios(board, options.ownBios),
  };
}
