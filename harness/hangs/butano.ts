/** With no ELF, a failed assertion of Butano's shows only on the screen. Its words are read from a replay of the drawing. */
import { WAITS } from '../consoles/all-waits';
import { architectureOf, isCall } from '../consoles/cpu';
import type { Evidence } from '../panic/evidence';
import { Guest } from '../panic/guest';
import { assertionMessage } from '../panic/printed';
import type { Verdict } from '../session/hang-watch';
import type { Session } from '../session/session';
import { withSlashes } from '../symbols/sources';
import { backtrace } from '../symbols/unwind/backtrace';

const HEADING = 'ERROR in ';
const PARAGRAPH = '\n\n';

export function butanoAssertion(session: Session): Verdict | undefined {
  const { core, program } = session;
  if (!WAITS[core.spec.name].showsButanoError?.(core, program.recipe.contents, HEADING)) return undefined;
  const stack = backtrace(core, program.symbols);
  return { findings: { stack, printed: interpret(textsDrawn(session)) }, awaited: [] };
}

/** Each argument of the function that drew the heading, from there on. */
function textsDrawn(session: Session): string[] {
  const { core } = session;
  const { firstArgument, returnAddress } = architectureOf(core);
  const guest = new Guest(core);
  const texts: string[] = [];
  let [last, drawText] = [0, 0];
  const see = (pc: number): boolean => {
    if (drawText ? pc === drawText : isCall(last, pc, core.cpu.get(returnAddress))) {
      const text = guest.cString(core.cpu.get(firstArgument)) ?? '';
      if (text === HEADING) drawText = pc;
      if (drawText) texts.push(text);
    }
    last = pc;
    return false;
  };
  // Setting the video mode was the last that it wrote to the hardware.
  session.rewatch(see, core.frame - core.idleFrames - 1);
  return texts;
}

function interpret(texts: readonly string[]): Evidence {
  const end = texts.indexOf(PARAGRAPH);
  const heading = /^ERROR in (?<file>.*)\n(Line: |(?<name>.*)::)(?<line>\d+)$/.exec(
    texts.slice(0, end).join(''),
  )?.groups;
  if (!heading) return { kind: 'assert', message: `${assertionMessage(undefined)}: the screen says which` };
  const rest = texts.slice(end + 1);
  const [expression, note] = rest[1] === PARAGRAPH ? [rest[0], rest[2]] : [undefined, rest[0]];
  const message = note && !expression ? note : [assertionMessage(expression), note].filter(Boolean).join(': ');
  const place = { file: withSlashes(heading.file), line: Number(heading.line) };
  return { kind: 'assert', message, place, function: heading.name };
}
