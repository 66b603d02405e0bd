/** The page of `jest-rom play`. */
import { messageOf } from '../../base/errors';
import { grouped, plural } from '../../base/format';
import { toRgba } from '../../picture/colour';
import type { PlayData } from '../protocol';
import { keyLabel } from './controls';
import { card, downloadButton, h, header, padView, pageData } from './dom';
import { Player } from './player';
import './style.css';

const SAVE_INTERVAL_MS = 1000;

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

let sent = '';
let saving = Promise.resolve('');

/** One request at a time, so that an older take never replaces a newer one. Gives the replay's text. */
function save(): Promise<string> {
  return (saving = saving.then(async (earlier) => {
    const body = JSON.stringify(take.summary);
    const { frame } = core;
    if (body === sent) return earlier;
    try {
      const response = await fetch(`moves/${data.visit}`, { method: 'POST', body });
      const text = await response.text();
      if (!response.ok) throw new Error(text);
      sent = body;
      saved.textContent = data.recordPath ? `${data.recordPath}: saved to frame ${grouped(frame)}` : '';
      saved.className = 'dim';
      replay.textContent = text;
      replay.scrollTop = replay.scrollHeight;
      return text;
    } catch (error) {
      saved.textContent = `Not saved: ${messageOf(error)}`;
      saved.className = 'error';
      return earlier;
    }
  }));
}

/** By key: its name, what it does, and how. */
const COMMANDS: Readonly<Record<string, readonly [key: string, label: string, act: () => void]>> = {
  Space: ['Space', 'Pause', () => (player.paused = !player.paused)],
  Comma: [',', 'Step back', () => whilePaused(() => player.rewind(1))],
  Period: ['.', 'Step', () => whilePaused(() => player.step())],
  KeyM: ['M', 'Mark a snapshot', () => core.frame > 0 && take.play({ kind: 'snapshot' })],
  Digit0: ['0', 'Mute', () => (speaker.muted = !speaker.muted)],
};

function whilePaused(act: () => void): void {
  player.paused = true;
  act();
}

const buttons = Object.fromEntries(
  Object.entries(COMMANDS).map(([code, [key, label, act]]) => {
    const onclick = (): void => {
      act();
      // Enter and Space belong to the game and to Pause, not to the button that was clicked last.
      buttons[code].blur();
      void save();
    };
    return [code, h('button', { onclick }, label, h('kbd', {}, key))];
  }),
);
const rewind = h('button', { onpointerdown: () => (player.rewinding = true) }, 'Hold to rewind', h('kbd', {}, 'R'));

addEventListener('keydown', (event) => {
  if (event.ctrlKey || event.metaKey) return;
  if (event.code === 'KeyR') player.rewinding = true;
  if (!Object.hasOwn(buttons, event.code)) return;
  event.preventDefault();
  if (!event.repeat || event.code === 'Comma' || event.code === 'Period') buttons[event.code].click();
});
addEventListener('keyup', ({ code }) => (player.rewinding &&= code !== 'KeyR'));
addEventListener('pointerup', () => (player.rewinding = false));
addEventListener('blur', () => (player.rewinding = false));
addEventListener('pagehide', () => navigator.sendBeacon(`moves/${data.visit}`, JSON.stringify(take.summary)));
setInterval(save, SAVE_INTERVAL_MS);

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
  buttons.Space.ariaPressed = String(player.paused);
  buttons.Digit0.ariaPressed = String(speaker.muted);
  status.textContent = `Frame ${grouped(core.frame)} · ${plural(take.snapshots, 'snapshot')}${player.paused ? ' · paused' : ''}`;
  requestAnimationFrame(onAnimationFrame);
}

const keys = h(
  'div',
  { className: 'keys' },
  ...buttonNames.map((name) => h('span', {}, name, h('kbd', {}, keyLabel(name)))),
);

document.body.append(
  header(data.title, saved, downloadButton('Download the replay', 'replay.keys', save)),
  h(
    'main',
    { className: 'play' },
    h(
      'section',
      { className: 'card' },
      canvas,
      h('div', { className: 'tools' }, status, pad),
      h('div', { className: 'tools' }, ...Object.values(buttons), rewind),
    ),
    h(
      'div',
      {},
      card('Keys', keys, h('p', { className: 'dim' }, 'A gamepad works too.')),
      card('Replay', replay),
      card('Log', log.element),
    ),
  ),
);
addEventListener('error', ({ message }) => Object.assign(saved, { textContent: message, className: 'error' }));
requestAnimationFrame(onAnimationFrame);
