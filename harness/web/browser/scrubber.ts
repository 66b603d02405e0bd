import { grouped, plural } from '../../base/format';
import type { ReportData } from '../protocol';
import { card, h, logLine, note, padView } from './dom';
import { pixelValue } from './pixels';
import { Viewer } from './viewer';
import { WriteList } from './write-list';

/** The share of the page's width that the picture may start with. */
const PICTURE_SHARE = 0.52;

/** Gives the pane, and a function that shows the records up to a frame and lights those of `now`. */
function logPane({ log, omittedLogRecords }: ReportData): [HTMLElement, (until: number, now: number) => void] {
  const lines = log.map(logLine);
  const list = h(
    'ol',
    { className: 'lines', id: 'log', tabIndex: 0 },
    omittedLogRecords > 0 && note(`The report leaves out ${plural(omittedLogRecords, 'record')}.`),
    log.length === 0 && note('The ROM logged nothing.'),
    ...lines,
  );
  const show = (until: number, now: number): void => {
    lines.forEach((line, i) => {
      line.hidden = log[i].frame > until;
      line.classList.toggle('now', log[i].frame === now);
    });
    list.scrollTop = list.scrollHeight;
  };
  return [h('div', { className: 'pane log' }, h('h3', {}, 'Log so far'), list), show];
}

/** The frames that led there, with buttons, log and writes kept in step. It opens at the panic, if there is one. */
export function scrubberCard(data: ReportData): HTMLElement {
  const { frames, pictures, panic, buttonNames } = data;
  const last = frames.length - 1;
  const panicIndex = panic && frames.findLastIndex(({ number }) => number <= panic.frame);
  const position = h('input', { type: 'range', min: '0', max: String(last), value: String(panicIndex ?? last) });
  position.ariaLabel = 'Frame';
  const label = h('output', { id: 'frame' });
  const [pad, light] = padView(buttonNames);
  const unplugged = h('div', { className: 'dim' });
  const [log, showLog] = logPane(data);
  const writes = new WriteList();

  const screen = h('img', { alt: 'The screen', draggable: false });
  const picture = (): ReportData['pictures'][number] | undefined =>
    pictures[frames[position.valueAsNumber].picture ?? -1];
  const viewer = new Viewer(screen, (at) => [pixelValue(`(${at.x}, ${at.y})`, screen, at, picture()?.depth ?? 15)]);
  viewer.stage.append(viewer.port(screen));
  screen.addEventListener('load', () => viewer.refresh());
  const fit = (): void => viewer.zoomTo(Math.floor((element.clientWidth * PICTURE_SHARE) / screen.naturalWidth) || 1);
  screen.addEventListener('load', fit, { once: true });

  const show = (): void => {
    const index = position.valueAsNumber;
    const frame = frames[index];
    const url = picture()?.url;
    if (url) screen.src = url;
    const place = `Frame ${grouped(frame.number)} of ${grouped(frames[last].number)}`;
    position.ariaValueText = label.textContent = index === panicIndex ? `${place}: the panic` : place;
    element.classList.toggle('at-panic', index === panicIndex);
    light(frame.buttons);
    unplugged.textContent = frame.unplugged?.join(' ') ?? '';
    unplugged.hidden = !unplugged.textContent;
    // A call may have logged after the last frame.
    showLog(index === last ? Infinity : frame.number, frame.number);
    writes.show(frame);
  };
  const goTo = (index: number): void => {
    position.valueAsNumber = index;
    show();
  };
  position.oninput = show;
  requestAnimationFrame(show);

  const step = (text: string, ariaLabel: string, by: number): HTMLElement =>
    h('button', { ariaLabel, onclick: () => goTo(position.valueAsNumber + by) }, text);
  const track = h('div', { className: 'track grow' }, position);
  if (panicIndex !== undefined) {
    track.append(
      h('button', { className: 'flag', title: 'Go to the panic', onclick: () => goTo(panicIndex) }, 'panic'),
    );
    track.style.setProperty('--at', String(panicIndex / (last || 1)));
  }
  const hasPicture = pictures.length > 0;
  const element = card(
    hasPicture ? 'How it got there' : 'Before the first frame ended',
    hasPicture &&
      h(
        'div',
        { className: 'tools' },
        step('‹', 'Earlier', -1),
        step('›', 'Later', 1),
        track,
        label,
        viewer.zoomControl,
      ),
    h(
      'div',
      { className: hasPicture ? 'columns' : 'columns even' },
      h('div', { className: 'beside' }, ...(hasPicture ? [viewer.stage, pad, unplugged, viewer.readout] : []), log),
      writes.element,
    ),
  );
  return element;
}
