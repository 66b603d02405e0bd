import type { Block } from './block';
import type { Site } from './sites';

/** For each site that `steps` lead to from `start`, the fewest that it takes. */
function distances(start: Site, steps: (site: Site) => readonly Site[]): Map<Site, number> {
  const found = new Map([[start, 0]]);
  for (const [site, distance] of found) {
    for (const next of steps(site)) if (!found.has(next)) found.set(next, distance + 1);
  }
  return found;
}

/** Those of the blocks that lie on a way from `start` back to it, the shortest ways first. */
export function loopThrough(start: Site, blocks: readonly Block[]): Block[] {
  const bySite = new Map(blocks.map((block) => [block.site, block]));
  const sources = new Map<Site, Site[]>();
  for (const { site, targets } of blocks) {
    for (const target of targets) sources.set(target, [...(sources.get(target) ?? []), site]);
  }
  const back = distances(start, (site) => sources.get(site) ?? []);
  const forth = distances(start, (site) => bySite.get(site)?.targets ?? []);
  const roundTrip = ({ site }: Block): number => (forth.get(site) ?? Infinity) + (back.get(site) ?? Infinity);
  return blocks.filter((block) => roundTrip(block) < Infinity).sort((a, b) => roundTrip(a) - roundTrip(b));
}
