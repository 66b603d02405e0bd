import { grouped } from '../../base/format';
import { markName } from '../play/transcript';
import { h } from './dom';
import type { Mark, Take } from './take';

/** Leaves room in a name for a number. */
const MAX_STEM_LENGTH = 70;

/** The `snapshot` lines of the replay. No two get the same name. */
export class Marks {
  readonly element = h('ol', { className: 'marks', id: 'marks' });
  private shown: readonly Mark[] | undefined;

  /** `earlier` has the names in the replay that was opened. */
  constructor(
    private readonly take: Take,
    private readonly earlier: readonly string[],
  ) {}

  get count(): number {
    return this.earlier.length + this.take.marks.length;
  }

  add(): void {
    const { take } = this;
    if (take.core.frame > 0) take.play({ kind: 'snapshot', name: this.freeName('checkpoint', this.count + 1) });
  }

  nameNewest(): void {
    this.show();
    [...this.element.querySelectorAll('input')].at(-1)?.select();
  }

  show(): void {
    const { marks } = this.take;
    if (this.shown?.length === marks.length && this.shown.every((mark, i) => mark === marks[i])) return;
    this.shown = marks.slice();
    const rows = [
      ...this.earlier.map((name) => h('li', { className: 'dim' }, h('span', {}, 'earlier'), name || '(no name)')),
      ...marks.map((mark) => this.row(mark)),
    ];
    this.element.replaceChildren(...(rows.length > 0 ? rows : [h('li', { className: 'dim' }, 'None yet.')]));
    this.element.scrollTop = this.element.scrollHeight;
  }

  private row({ frame, move }: Mark): HTMLElement {
    const input = h('input', { type: 'text', value: move.name, ariaLabel: `Name of the snapshot at frame ${frame}` });
    input.oninput = () => {
      const name = markName(input.value);
      if (name) move.name = this.isFree(name, move) ? name : this.freeName(name, 2, move);
    };
    input.onblur = () => (input.value = move.name);
    input.onkeydown = ({ key }) => void ((key === 'Enter' || key === 'Escape') && input.blur());
    return h('li', {}, h('span', { className: 'dim' }, grouped(frame)), input);
  }

  private isFree(name: string, own?: Mark['move']): boolean {
    const others = this.take.marks.flatMap(({ move }) => (move === own ? [] : [move.name]));
    return [...this.earlier, ...others].every((other) => other.toLowerCase() !== name.toLowerCase());
  }

  private freeName(stem: string, firstCount: number, own?: Mark['move']): string {
    for (let count = firstCount; ; count++) {
      const name = `${stem.slice(0, MAX_STEM_LENGTH)}-${count}`;
      if (this.isFree(name, own)) return name;
    }
  }
}
