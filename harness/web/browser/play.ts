/** The page of `jest-rom play`. */
import { grouped, plural } from '../../base/format';
import { toRgba } from '../../picture/colour';
import { transcribe } from '../play/transcript';
import type { PlayData, Receipt } from '../protocol';
import { keyLabel } from './controls';
import { card, download, excerpt, h, header, isShortcut, padView, pageData } from './dom';
import { Marks } from './marks';
import { Player } from './player';
import { Saver } from './saver';
import './style.css';

const SHOWN_LINES = 500;

const data = pageData<PlayData>();
const player = new Player(data);
const { take, controls, speaker, log } = player;
const { core } = take;
const buttonNames = Object.keys(core.spec.buttons);

const canvas = h('canvas', { className: core.spec.name, ariaLabel: 'The screen' });
const status = h('output', { id: 'status', className: 'grow' });
const saved = h('output', { id: 'saved', className: 'dim' });
const replay = h('pre', { id: 'replay', className: 'lines' });
const [pad, light] = padView(buttonNames);
const panic = h('section', { className: 'card failure', id: 'panic', role: 'alert', hidden: true });
const notice = h('p', { className: 'card warn', id: 'notice', role: 'alert', hidden: true });
const marks = new Marks(take, data.opening.marks);

const replayText = (): string => transcribe(core.spec, data.opening, take.summary);

function showReplay(): void {
  replay.textContent = replayText().split(data.opening.lineEnd).slice(-SHOWN_LINES).join('\n');
  replay.scrollTop = replay.scrollHeight;
}

function showSaved(text: string, className: string): void {
  Object.assign(saved, { textContent: text, title: text, className });
  showReplay();
}

let panicText: string | undefined;

function showReceipt(receipt: Receipt, frame: number): void {
  const state = take.summary.length > 0 ? `saved to frame ${grouped(frame)}` : 'nothing new yet';
  showSaved(receipt.path ? `${receipt.path}: ${state}` : '', 'dim');
  Object.assign(notice, { textContent: receipt.notice ?? '', hidden: !receipt.notice });
  if (receipt.panic?.text === panicText) return;
  if (panicText === undefined) player.paused = true;
  panicText = receipt.panic?.text;
  panic.replaceChildren(excerpt(panicText ?? ''));
  panic.hidden = panicText === undefined;
}

const saver = new Saver(take, data, {
  saved: showReceipt,
  failed: (cause) => {
    showSaved('Not saved', 'error');
    Object.assign(notice, { textContent: `Not saved: ${cause}. Download has all that was played.`, hidden: false });
  },
  mustStop: () => (player.paused = true),
});

/** By key: its name, what it does, and how. */
const COMMANDS: Readonly<Record<string, readonly [key: string, label: string, act: () => void]>> = {
  Space: ['Space', 'Pause', () => (player.paused = !player.paused)],
  Comma: [',', 'Step back', () => whilePaused(() => player.rewind(1))],
  Period: ['.', 'Step', () => whilePaused(() => player.step())],
  KeyM: ['M', 'Mark a snapshot', () => marks.add()],
  KeyN: ['N', 'Name it', () => whilePaused(() => marks.nameNewest())],
  Digit0: ['0', 'Mute', () => (speaker.muted = !speaker.muted)],
  KeyD: ['D', 'Download the replay', () => download('replay.keys', replayText())],
};

function whilePaused(act: () => void): void {
  player.paused = true;
  act();
}

const buttons = Object.fromEntries(
  Object.entries(COMMANDS).map(([code, [key, label, act]]) => {
    const onclick = (): void => {
      act();
      saver.save();
    };
    return [code, h('button', { onclick }, label, h('kbd', {}, key))];
  }),
);
const { KeyD: downloadButton, ...tools } = buttons;
const rewind = h(
  'button',
  { onpointerdown: () => (player.rewinding = true), onclick: ({ detail }) => detail === 0 && buttons.Comma.click() },
  'Hold to rewind',
  h('kbd', {}, 'R'),
);

// After a click, Enter and Space belong to the game and to Pause again. A button that was reached by Tab keeps them.
addEventListener('click', ({ detail, target }) => detail > 0 && (target as Element).closest('button')?.blur());
addEventListener('keydown', (event) => {
  if (!isShortcut(event)) return;
  if (event.code === 'KeyR') player.rewinding = true;
  if (!Object.hasOwn(buttons, event.code)) return;
  event.preventDefault();
  if (!event.repeat || event.code === 'Comma' || event.code === 'Period') buttons[event.code].click();
});
addEventListener('keyup', ({ code }) => (player.rewinding &&= code !== 'KeyR'));
addEventListener('pointerup', () => (player.rewinding = false));
addEventListener('blur', () => (player.rewinding = false));

function draw(): void {
  const picture = core.screen();
  const { width, height } = picture;
  if (canvas.width !== width || canvas.height !== height) Object.assign(canvas, { width, height });
  canvas.getContext('2d')?.putImageData(new ImageData(new Uint8ClampedArray(toRgba(picture).buffer), width), 0, 0);
}

let lastTime: number | undefined;
let drawnCycle = -1;

function onAnimationFrame(time: number): void {
  player.tick((time - (lastTime ?? time)) / 1000);
  lastTime = time;
  if (core.cycles !== drawnCycle) draw();
  drawnCycle = core.cycles;
  light(controls.down);
  log.show();
  marks.show();
  buttons.Space.ariaPressed = String(player.paused);
  buttons.Digit0.ariaPressed = String(speaker.muted);
  status.textContent = `Frame ${grouped(core.frame)} · ${plural(marks.count, 'snapshot')}${player.paused ? ' · paused' : ''}`;
  requestAnimationFrame(onAnimationFrame);
}

const keys = h(
  'div',
  { className: 'keys' },
  ...buttonNames.map((name) => h('span', {}, name, h('kbd', {}, keyLabel(name)))),
);

document.body.append(
  header(data.title, saved, downloadButton),
  h(
    'main',
    { className: 'play' },
    h(
      'div',
      {},
      notice,
      panic,
      h(
        'section',
        { className: 'card' },
        canvas,
        h('div', { className: 'tools' }, status, pad),
        h('div', { className: 'tools' }, ...Object.values(tools), rewind),
      ),
    ),
    h(
      'div',
      {},
      card('Keys', keys, h('p', { className: 'dim' }, 'A gamepad works too.')),
      card('Snapshots', marks.element),
      card('Replay', replay),
      card('Log', log.element),
    ),
  ),
);
addEventListener('error', ({ message }) => showSaved(message, 'error'));
showReceipt(data.receipt, core.frame);
requestAnimationFrame(onAnimationFrame);
