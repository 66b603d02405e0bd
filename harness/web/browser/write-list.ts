import { grouped, plural } from '../../base/format';
import type { ReportFrame, ReportWrite } from '../protocol';
import { h, note } from './dom';

const MAX_CHIPS = 12;

const writeLine = ({ scanline, text, source }: ReportWrite): HTMLElement =>
  h(
    'li',
    {},
    h('span', { className: 'dim', title: 'scanline' }, String(scanline)),
    h('span', {}, text, h('span', { className: 'source' }, source)),
  );

/** A frame's writes, by register and by text. The choice holds from frame to frame. */
export class WriteList {
  private readonly filter = h('input', { type: 'search', placeholder: 'Filter', ariaLabel: 'Filter the writes' });
  private readonly chips = h('div', { className: 'chips' });
  private readonly list = h('ol', { className: 'lines', id: 'writes', tabIndex: 0 });
  readonly element = h(
    'div',
    { className: 'pane writes' },
    h('div', { className: 'tools' }, h('h3', { className: 'grow' }, 'Writes in this frame, by scanline'), this.filter),
    this.chips,
    this.list,
  );
  private chosen: string | undefined;

  show(frame: ReportFrame): void {
    this.filter.oninput = () => this.showLines(frame);
    const busiest = Object.keys(frame.counts).sort((a, b) => frame.counts[b] - frame.counts[a]);
    const registers = new Set([...busiest.slice(0, MAX_CHIPS), ...(this.chosen ? [this.chosen] : [])]);
    const chips = [...registers].sort().map((register) => {
      const onclick = (): void => {
        this.chosen = this.chosen === register ? undefined : register;
        for (const chip of chips) chip.ariaPressed = String(chip.value === this.chosen);
        this.showLines(frame);
      };
      const count = h('span', { className: 'dim' }, ` ${grouped(frame.counts[register] ?? 0)}`);
      return h('button', { onclick, value: register, ariaPressed: String(register === this.chosen) }, register, count);
    });
    this.chips.replaceChildren(...chips);
    this.showLines(frame);
  }

  private showLines({ writes, counts }: ReportFrame): void {
    const { chosen } = this;
    const words = this.filter.value.toLowerCase().split(/\s+/);
    const listed = writes.filter(({ register }) => (chosen ?? register) === register);
    const matching = listed.filter(({ text, source }) =>
      words.every((word) => `${text} ${source}`.toLowerCase().includes(word)),
    );
    const total = chosen ? (counts[chosen] ?? 0) : Object.values(counts).reduce((sum, count) => sum + count, 0);
    const lines = matching.length > 0 ? matching.map(writeLine) : [note(listed.length > 0 ? 'None matches.' : 'None.')];
    if (total > listed.length)
      lines.push(note(`The report leaves out ${plural(total - listed.length, 'more write')}.`));
    this.list.replaceChildren(...lines);
  }
}
