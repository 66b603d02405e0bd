import type { ReportComparison } from '../protocol';
import { card, h } from './dom';
import { pixelUnder, pixelValue, readout, zoomControl, zoomed } from './pixels';

const figure = (caption: string, picture: HTMLElement): HTMLElement =>
  h('figure', {}, h('figcaption', {}, caption), picture);

/** Expected, actual and diff side by side, or the first two under a slider. */
export function comparisonCard(comparison: ReportComparison): HTMLElement {
  const { name, summary, depth, origin } = comparison;
  const [expected, actual, diff] = (['expected', 'actual', 'diff'] as const).map((kind) =>
    zoomed(comparison[kind], kind),
  );
  const sideBySide = h(
    'div',
    { className: 'row' },
    figure('Expected', expected),
    figure('Actual', actual),
    figure('Diff', diff),
  );

  const wipe = h(
    'div',
    { className: 'wipe' },
    zoomed(comparison.actual, 'actual'),
    zoomed(comparison.expected, 'expected'),
  );
  const position = h('input', { type: 'range', min: '0', max: '100', step: '0.1', ariaLabel: 'Slider' });
  position.oninput = () => wipe.style.setProperty('--split', `${position.value}%`);
  const slider = h(
    'div',
    { className: 'slider', hidden: true },
    figure('Expected on the left, actual on the right', wipe),
    position,
  );

  const views = [sideBySide, slider];
  const tabs = ['Side by side', 'Slider'].map((label, chosen) => {
    const onclick = (): void =>
      views.forEach((view, i) => {
        view.hidden = i !== chosen;
        tabs[i].ariaPressed = String(i === chosen);
      });
    return h('button', { onclick, ariaPressed: String(chosen === 0) }, label);
  });

  const values = readout();
  const stage = h('div', { className: 'stage' }, ...views);
  stage.onmousemove = (event) => {
    if (!(event.target instanceof HTMLImageElement)) return;
    const { x, y } = pixelUnder(event.target, event);
    values.replaceChildren(
      h('span', {}, `(${origin.x + x}, ${origin.y + y})`),
      pixelValue('expected', expected, x, y, depth),
      pixelValue('actual', actual, x, y, depth),
    );
  };
  const tools = h('div', { className: 'tools' }, ...tabs, h('span', { className: 'dim grow' }, summary));
  // The largest whole zoom at which all three fit.
  actual.addEventListener('load', () =>
    tools.append(zoomControl(stage, Math.max(1, Math.floor((stage.clientWidth - 32) / 3 / actual.naturalWidth)))),
  );
  return card(name || 'The screen', tools, stage, values);
}
