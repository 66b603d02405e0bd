/** Chrome's `.cpuprofile` format. It has no unit but time, so one microsecond stands for one cycle. */
import { hex } from '../../base/format';
import type { StackFrame } from '../../base/records';
import { cached } from '../../symbols/lazy';
import type { Symbols } from '../../symbols/symbols';
import type { CallNode } from './call-tree';
import { namer } from './names';

export interface ProfileNode {
  readonly id: number;
  /** Lines count from 0. */
  readonly callFrame: { functionName: string; scriptId: string; url: string; lineNumber: number; columnNumber: number };
  /** The cycles in this function itself. */
  hitCount: number;
  readonly children: number[];
}

export interface CpuProfile {
  readonly nodes: readonly ProfileNode[];
  readonly startTime: number;
  readonly endTime: number;
  readonly samples: readonly number[];
  readonly timeDeltas: readonly number[];
}

type Name = Pick<StackFrame, 'function' | 'file' | 'line'>;

const UNKNOWN: readonly Name[] = [{}];
/** No instruction is shorter. */
const STEP = 2;

class NodeList {
  readonly nodes: ProfileNode[] = [];
  private readonly byName = new Map<string, ProfileNode>();
  /** Viewers tell functions apart by their line too, so each has one frame wherever it is called. */
  private readonly callFrames = new Map<string, ProfileNode['callFrame']>();

  under(parent: ProfileNode | undefined, { function: functionName = '', file = '', line = 0 }: Name): ProfileNode {
    const name = `${functionName}\n${file}`;
    const callFrame = cached(this.callFrames, name, () => ({
      functionName,
      scriptId: '0',
      url: file,
      lineNumber: -1,
      columnNumber: -1,
    }));
    if (line > 0 && (callFrame.lineNumber < 0 || line <= callFrame.lineNumber)) callFrame.lineNumber = line - 1;
    return cached(this.byName, `${parent?.id}\n${name}`, () => {
      const node = { id: this.nodes.length + 1, callFrame, hitCount: 0, children: [] };
      this.nodes.push(node);
      parent?.children.push(node.id);
      return node;
    });
  }
}

export function toCpuProfile(root: CallNode, symbols: Symbols | undefined, called: ReadonlySet<number>): CpuProfile {
  const list = new NodeList();
  const namesAt = symbols ? namer(symbols, called) : () => UNKNOWN;
  const visit = (call: CallNode, parent: ProfileNode): void => {
    const { entry, calls } = call;
    const known = new Map<readonly Name[], ProfileNode>();
    const home = typeof entry === 'string' ? list.under(parent, { function: entry }) : parent;
    const unnamed = typeof entry === 'string' ? 'handler' : hex(entry);
    const under = (node: ProfileNode, frame: Name): ProfileNode =>
      list.under(node, { ...frame, function: frame.function ?? unnamed });
    const nodeAt = (pc: number): ProfileNode => {
      if (pc === 0) return home;
      const names = namesAt(pc);
      return cached(known, names, () => names.reduceRight(under, home));
    };
    // Only a run as a whole is timed, so the functions that were inlined in it share that by their size.
    for (const { start, length, cycles } of call.spent()) {
      const parts = symbols ? Math.max(length / STEP, 1) : 1;
      const upTo = (part: number): number => Math.round((cycles * part) / parts);
      for (let part = 0; part < parts; part++) nodeAt(start + STEP * part).hitCount += upTo(part + 1) - upTo(part);
    }
    for (const [site, targets] of calls) for (const callee of targets.values()) visit(callee, nodeAt(site));
  };
  visit(root, list.under(undefined, { function: '(root)' }));

  const { nodes } = list;
  const inOrder = (node: ProfileNode): ProfileNode[] => [
    node,
    ...node.children.flatMap((id) => inOrder(nodes[id - 1])),
  ];
  const busy = inOrder(nodes[0]).filter(({ hitCount }) => hitCount > 0);
  return {
    nodes,
    startTime: 0,
    endTime: busy.reduce((sum, { hitCount }) => sum + hitCount, 0),
    // A sample at each end, since viewers differ on whether a delta belongs to the sample before it or after it.
    samples: busy.flatMap(({ id }) => [id, id]),
    timeDeltas: busy.flatMap(({ hitCount }) => [0, hitCount]),
  };
}
