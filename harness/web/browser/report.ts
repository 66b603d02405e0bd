/** The failure report. */
import type { ReportData } from '../protocol';
import { comparisonCard } from './comparison';
import { card, download, excerpt, h, header, pageData } from './dom';
import { scrubberCard } from './scrubber';
import './style.css';

const data = pageData<ReportData>();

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
    scrubberCard(data),
    data.faults.length > 0 && card('Hardware faults', excerpt(data.faults.join('\n'))),
  ),
);
