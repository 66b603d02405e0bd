import type { Core } from '../../cores/core';

/** Sentences on what is not plugged in, which may be what the program is waiting for. */
export function describeEmptySockets({ sockets, spec }: Core): string[] {
  if (!sockets) return [];
  const ports = Array.from({ length: spec.padCount }, (_, port) => port);
  return [
    ...ports.filter((port) => !sockets.pad(port)).map((port) => `Port ${port + 1} has no pad.`),
    ...ports.filter((port) => !sockets.card(port)).map((port) => `Slot ${port + 1} has no memory card.`),
    ...(sockets.isLidOpen ? ['The lid is open.'] : []),
  ];
}
