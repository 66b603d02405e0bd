/** The page of `jest-rom review`, and its static copy. */
import { messageOf } from '../../base/errors';
import { plural } from '../../base/format';
import type { GoldenState, ReviewData, ReviewItem } from '../protocol';
import { comparisonCard } from './comparison';
import { card, excerpt, h, header, isShortcut, pageData } from './dom';
import './style.css';

const STATE_TEXTS: Readonly<Record<GoldenState, string>> = {
  open: '',
  accepted: 'accepted',
  kept: 'kept',
  stale: 'changed since',
};

const { groups, isServed } = pageData<ReviewData>();
const items = groups.flatMap((group) => group.items);
const states = new Map(items.flatMap((item) => (item.golden ? [[item, item.golden.state] as const] : [])));
let current: ReviewItem | undefined;

const progress = h('output', { id: 'progress', className: 'dim' });
const problem = h('p', { className: 'card warn', role: 'alert', hidden: true });
const detail = h('div', { id: 'detail' });

const rows = new Map(
  items.map((item) => {
    const thumbnail = item.comparison?.actual ?? item.media.find(({ url }) => url.startsWith('data:image'))?.url;
    const badge = h('span', { className: 'badge' });
    const row = h(
      'button',
      { className: 'item', onclick: () => select(item) },
      thumbnail && h('img', { src: thumbnail, alt: '', loading: 'lazy' }),
      h('span', { className: 'grow' }, item.title, h('span', { className: 'dim' }, item.name || item.testFile)),
      badge,
    );
    return [item, { row, badge }];
  }),
);

const isDecidable = (item: ReviewItem): boolean => isServed && states.has(item) && states.get(item) !== 'stale';
const groupOf = (item: ReviewItem): readonly ReviewItem[] =>
  groups.find((group) => group.items.includes(item))?.items ?? [];

function showStates(): void {
  for (const [item, { row, badge }] of rows) {
    const state = states.get(item) ?? 'open';
    Object.assign(badge, { textContent: STATE_TEXTS[state], hidden: state === 'open', className: `badge ${state}` });
    row.ariaCurrent = String(item === current);
  }
  const count = (state: GoldenState): number => [...states.values()].filter((other) => other === state).length;
  progress.textContent = isServed
    ? `${count('accepted')} accepted · ${count('kept')} kept · ${count('open')} to go`
    : 'A static copy. To accept goldens: npx jest-rom review';
  for (const button of decisions) button.disabled = !current || !isDecidable(current);
}

const mediaCard = ({ name, media }: ReviewItem): HTMLElement =>
  card(
    name || 'The golden',
    ...media.map(({ label, url }) =>
      h(
        'figure',
        {},
        h('figcaption', {}, label),
        url.startsWith('data:audio')
          ? h('audio', { src: url, controls: true })
          : h('img', { src: url, alt: label, className: 'lone' }),
      ),
    ),
  );

function select(item: ReviewItem | undefined): void {
  if (!item) return;
  current = item;
  const { title, testFile, golden, comparison, media, message, report } = item;
  const isStale = states.get(item) === 'stale';
  detail.replaceChildren(
    card(
      title,
      h('p', { className: 'dim' }, golden?.path ?? testFile),
      isStale && h('p', { className: 'warn' }, 'This golden has changed since the run. Run the test again.'),
      h(
        'div',
        { className: 'tools' },
        ...(golden && isServed ? decisions : []),
        h('a', { href: report, target: '_blank' }, 'The whole report'),
      ),
    ),
    ...(comparison ? [comparisonCard(comparison)] : media.length > 0 ? [mediaCard(item)] : []),
    h('section', { className: 'card failure' }, excerpt(message)),
  );
  showStates();
  rows.get(item)?.row.scrollIntoView({ block: 'nearest' });
}

let sending = Promise.resolve();

async function send(item: ReviewItem, verb: 'accept' | 'keep'): Promise<void> {
  try {
    const response = await fetch(`${verb}/${item.id}`, { method: 'POST' });
    if (!response.ok) throw new Error(await response.text());
    const state = (await response.json()) as GoldenState;
    states.set(item, state);
    if (state === 'stale') throw new Error('it has changed since the run');
  } catch (error) {
    Object.assign(problem, { textContent: `${item.golden?.path} was not written: ${messageOf(error)}`, hidden: false });
  }
  showStates();
}

/** Moves on at once, so that keys pressed in a row each meet their own golden. */
function decide(verb: 'accept' | 'keep', wholeGroup: boolean): void {
  if (!current) return;
  // A group's key leaves alone what was decided one by one.
  const chosen = wholeGroup
    ? groupOf(current).filter((item) => item === current || states.get(item) === 'open')
    : [current];
  problem.hidden = true;
  for (const item of chosen.filter(isDecidable)) sending = sending.then(() => send(item, verb));
  if (chosen.some(isDecidable))
    select(items.slice(items.indexOf(current)).find((item) => states.get(item) === 'open' && !chosen.includes(item)));
}

const move = (by: number): void => select(current && items[items.indexOf(current) + by]);

const KEYS: Readonly<Record<string, (withShift: boolean) => void>> = {
  a: (withShift) => decide('accept', withShift),
  k: (withShift) => decide('keep', withShift),
  arrowdown: () => move(1),
  arrowup: () => move(-1),
};

const decisions = [
  h('button', { onclick: () => decide('accept', false) }, 'Accept', h('kbd', {}, 'A')),
  h('button', { onclick: () => decide('keep', false) }, 'Keep the golden', h('kbd', {}, 'K')),
  h('button', { onclick: () => decide('accept', true) }, 'Accept the group', h('kbd', {}, 'Shift A')),
];

addEventListener('keydown', (event) => {
  const key = event.key.toLowerCase();
  if (!isShortcut(event) || !Object.hasOwn(KEYS, key)) return;
  event.preventDefault();
  if (!event.repeat || key.startsWith('arrow')) KEYS[key](event.shiftKey);
});

const list = h(
  'nav',
  { className: 'card', ariaLabel: 'Failures' },
  h('p', { className: 'dim' }, 'Choose with', h('kbd', {}, '↑'), h('kbd', {}, '↓')),
  ...groups.map((group) =>
    h(
      'section',
      { className: 'group' },
      h(
        'h3',
        {},
        h('span', { className: 'grow' }, group.title),
        h('span', { className: 'badge' }, String(group.items.length)),
      ),
      ...group.items.map((item) => rows.get(item)?.row),
    ),
  ),
);

document.body.append(
  header(plural(items.length, 'failure'), progress),
  h('main', { className: 'review' }, list, h('div', {}, problem, detail)),
);
select(items.at(0));
