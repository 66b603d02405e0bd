import type { ReportComparison } from '../protocol';
import { card, h, isShortcut } from './dom';
import { changedPixels, pixelValue, spotsOf, type Point } from './pixels';
import { Viewer } from './viewer';

/** More than these are seen without help. */
const MAX_RINGED_PIXELS = 200;
const MAX_RINGS = 20;
const GAPS_BETWEEN_PICTURES = 30;

const figure = (caption: string, picture: HTMLElement): HTMLElement =>
  h('figure', {}, h('figcaption', {}, caption), picture);

/** The one nearest to the middle of them all. */
function central(pixels: readonly Point[]): Point {
  const [x, y] = (['x', 'y'] as const).map((axis) => pixels.reduce((sum, at) => sum + at[axis], 0) / pixels.length);
  const distance = (pixel: Point): number => Math.hypot(pixel.x - x, pixel.y - y);
  return pixels.reduce((best, pixel) => (distance(pixel) < distance(best) ? pixel : best));
}

/** Expected, actual and diff side by side, or the first two under a slider. */
export function comparisonCard(comparison: ReportComparison): HTMLElement {
  const { name, summary, depth, origin } = comparison;
  const image = (kind: 'expected' | 'actual' | 'diff'): HTMLImageElement =>
    h('img', { src: comparison[kind], alt: kind, draggable: false });
  const [expected, actual, diff] = [image('expected'), image('actual'), image('diff')];
  const viewer = new Viewer(diff, (point) => [
    h('span', {}, `(${origin.x + point.x}, ${origin.y + point.y})`),
    pixelValue('expected', expected, point, depth),
    pixelValue('actual', actual, point, depth),
  ]);
  const sideBySide = h(
    'div',
    { className: 'row' },
    figure('Expected', viewer.port(expected)),
    figure('Actual', viewer.port(actual)),
    figure('Diff', viewer.port(diff)),
  );

  const position = h('input', { type: 'range', min: '0', max: '100', step: '0.1', ariaLabel: 'Slider' });
  const wipe = figure('Expected on the left, actual on the right', viewer.port(image('actual'), image('expected')));
  const slider = h('div', { className: 'slider', hidden: true }, wipe, position);
  position.oninput = () => slider.style.setProperty('--split', `${position.value}%`);

  const views = [sideBySide, slider];
  viewer.stage.append(...views);
  const tabs = ['Side by side', 'Slider'].map((label, chosen) => {
    const onclick = (): void => {
      views.forEach((view, i) => {
        view.hidden = i !== chosen;
        tabs[i].ariaPressed = String(i === chosen);
      });
      viewer.centre();
    };
    return h('button', { onclick, ariaPressed: String(chosen === 0) }, label);
  });

  let changed: Point[] = [];
  const goToNext = (): void => {
    const { x, y } = viewer.cursor ?? { x: -1, y: 0 };
    viewer.goTo(changed.find((pixel) => pixel.y > y || (pixel.y === y && pixel.x > x)) ?? changed.at(0));
    viewer.stage.focus();
  };
  const next = h('button', { onclick: goToNext, className: 'next' }, 'Next changed pixel', h('kbd', {}, 'N'));

  void Promise.all([expected, actual, diff].map((each) => each.decode())).then(() => {
    changed = changedPixels(expected, actual);
    const spots = changed.length <= MAX_RINGED_PIXELS ? spotsOf(changed) : [];
    if (spots.length <= MAX_RINGS) for (const spot of spots) viewer.ring(spot);
    for (const each of viewer.stage.querySelectorAll('img')) each.style.setProperty('--width', `${each.naturalWidth}`);
    // The largest whole zoom at which all three fit.
    viewer.zoomTo(Math.max(1, Math.floor((viewer.stage.clientWidth - GAPS_BETWEEN_PICTURES) / 3 / diff.naturalWidth)));
    next.disabled = changed.length === 0;
    if (changed.length > 0) viewer.goTo(central(changed));
  });

  const tools = h('div', { className: 'tools' }, ...tabs, next, h('span', { className: 'grow' }), viewer.zoomControl);
  return card(name || 'The screen', h('p', { className: 'dim' }, summary), tools, viewer.stage, viewer.readout);
}

// For the pictures that have the focus, or else the first.
addEventListener('keydown', (event) => {
  if (event.key !== 'n' || !isShortcut(event)) return;
  const own = (event.target as Element).closest('.card')?.querySelector<HTMLElement>('.next');
  (own ?? document.querySelector<HTMLElement>('.next'))?.click();
});
