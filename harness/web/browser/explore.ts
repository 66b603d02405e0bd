/** The contact sheet of `jest-rom explore`. */
import type { ExploreData, ExploredPlace } from '../explore-data';
import { card, download, excerpt, h, header, pageData } from './dom';
import './style.css';
import './explore.css';

const { title, tally, failures, goal, places } = pageData<ExploreData>();

const shot = ({ frame, picture, input }: ExploredPlace): HTMLElement =>
  h(
    'figure',
    { className: 'shot' },
    h('img', { src: picture, alt: `The screen in frame ${frame}` }),
    h(
      'figcaption',
      {},
      `Frame ${frame}`,
      h('button', { onclick: () => download(`frame-${frame}.keys`, input) }, 'Download replay'),
    ),
  );

document.body.append(
  header(title, h('span', { className: 'dim' }, tally)),
  h(
    'main',
    {},
    ...failures.map((failure) =>
      h('section', { className: 'card failure found' }, shot(failure), excerpt(failure.text)),
    ),
    goal && card('The goal', h('div', { className: 'shots' }, shot(goal))),
    card('Places reached', h('div', { className: 'shots' }, ...places.map(shot))),
  ),
);
