/** The failure report. */
import type { ReportData } from '../protocol';
import { comparisonCard } from './comparison';
import { card, downloadButton, h, header, pageData } from './dom';
import { scrubberCard } from './scrubber';
import './style.css';

const data = pageData<ReportData>();

/** Marks the line that a source excerpt points at. */
const text = (lines: string): HTMLElement =>
  h(
    'pre',
    {},
    ...lines.split('\n').map((line) => h('span', { className: /^> +\d+ \|/.test(line) ? 'marked' : '' }, `${line}\n`)),
  );

document.body.append(
  header(
    data.title,
    h('span', { className: 'badge' }, data.console.toUpperCase()),
    downloadButton('Download input.keys', 'input.keys', () => data.input),
  ),
  h(
    'main',
    {},
    data.message && h('section', { className: 'card failure' }, text(data.message)),
    data.panic && card('Panic', text(data.panic)),
    ...data.comparisons.map(comparisonCard),
    data.frames.length > 0 && scrubberCard(data),
    data.faults.length > 0 && card('Hardware faults', text(data.faults.join('\n'))),
  ),
);
