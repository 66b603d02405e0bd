import { plural } from '../../base/format';
import type { ReportData, ReportFrame } from '../protocol';
import { card, h, logLine, padView } from './dom';
import { pixelUnder, pixelValue, readout, zoomControl, zoomed } from './pixels';

const note = (text: string): HTMLElement => h('li', { className: 'dim' }, h('span'), text);

function writeLines({ writes, moreWrites }: ReportFrame): HTMLElement[] {
  const lines = writes.map(({ scanline, text, source }) =>
    h(
      'li',
      {},
      h('span', { className: 'dim', title: 'scanline' }, String(scanline)),
      h('span', {}, text, h('span', { className: 'source' }, source)),
    ),
  );
  if (lines.length === 0) return [note('None.')];
  return moreWrites > 0 ? [...lines, note(`And ${plural(moreWrites, 'more write')}.`)] : lines;
}

/** The frames that led there, with buttons, log and writes kept in step. */
export function scrubberCard({ frames, pictures, log, earlierLogRecords, buttonNames }: ReportData): HTMLElement {
  const last = frames.length - 1;
  const screen = zoomed(pictures[frames[last].picture].url, 'The screen');
  const position = h('input', {
    type: 'range',
    min: '0',
    max: String(last),
    value: String(last),
    ariaLabel: 'Frame',
    className: 'grow',
  });
  const label = h('output', { id: 'frame' });
  const [pad, light] = padView(buttonNames);
  const logLines = log.map(logLine);
  const logList = h(
    'ol',
    { className: 'lines', id: 'log' },
    earlierLogRecords > 0 && note(`${plural(earlierLogRecords, 'earlier record')} left out.`),
    ...logLines,
  );
  const writeList = h('ol', { className: 'lines', id: 'writes' });
  if (log.length === 0) logList.append(note('The ROM logged nothing.'));

  const show = (): void => {
    const frame = frames[position.valueAsNumber];
    // A call may have logged after the last frame.
    const until = position.valueAsNumber === last ? Infinity : frame.number;
    screen.src = pictures[frame.picture].url;
    label.textContent = `Frame ${frame.number} of ${frames[last].number}`;
    light(frame.buttons);
    logLines.forEach((line, i) => {
      line.hidden = log[i].frame > until;
      line.classList.toggle('now', log[i].frame === frame.number);
    });
    logList.scrollTop = logList.scrollHeight;
    writeList.replaceChildren(...writeLines(frame));
  };
  const stepButton = (text: string, ariaLabel: string, by: number): HTMLElement => {
    const onclick = (): void => {
      position.valueAsNumber += by;
      show();
    };
    return h('button', { ariaLabel, onclick }, text);
  };
  position.oninput = show;
  requestAnimationFrame(show);

  const values = readout();
  screen.onmousemove = (event) => {
    const { x, y } = pixelUnder(screen, event);
    values.replaceChildren(
      pixelValue(`(${x}, ${y})`, screen, x, y, pictures[frames[position.valueAsNumber].picture].depth),
    );
  };
  const stage = h('div', { className: 'stage' }, screen);
  return card(
    'How it got there',
    h(
      'div',
      { className: 'tools' },
      stepButton('‹', 'Earlier', -1),
      stepButton('›', 'Later', 1),
      position,
      label,
      zoomControl(stage, 2),
    ),
    h(
      'div',
      { className: 'columns' },
      h('div', {}, stage, pad, values),
      h('div', {}, h('h3', {}, 'Log so far'), logList, h('h3', {}, 'Writes in this frame, by scanline'), writeList),
    ),
  );
}
