/** The failure report. */
import type { ReportData, ReportPlayer } from '../protocol';
import { comparisonCard } from './comparison';
import { card, download, excerpt, h, header, padView, pageData } from './dom';
import { scrubberCard } from './scrubber';
import './style.css';

const data = pageData<ReportData>();

function playerView({ name, url, buttons, text }: ReportPlayer): HTMLElement {
  const [pad, light] = padView(data.buttonNames);
  light(buttons);
  const screen = h('img', { src: url, alt: `The screen of ${name}` });
  return h('div', { className: 'beside' }, h('h3', {}, name), screen, pad, text && excerpt(text));
}

document.body.append(
  header(
    data.title,
    h('span', { className: 'badge' }, data.console.toUpperCase()),
    h('button', { onclick: () => download('input.keys', data.input) }, 'Download input.keys'),
  ),
  h(
    'main',
    {},
    data.message && h('section', { className: 'card failure' }, excerpt(data.message)),
    data.panic?.text && card('Panic', excerpt(data.panic.text)),
    ...data.comparisons.map(comparisonCard),
    data.players.length > 0 &&
      card('On the link cable', h('div', { className: 'columns even players' }, ...data.players.map(playerView))),
    scrubberCard(data),
    data.faults.length > 0 && card('Hardware faults', excerpt(data.faults.join('\n'))),
  ),
);
