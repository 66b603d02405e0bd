import { BYTES, DATA_ELEMENT } from '../protocol';

type Child = Node | string | false | undefined;

/** Makes an element. Strings only ever become text nodes, so nothing from a ROM can become markup. */
export function h<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  properties: Partial<Omit<HTMLElementTagNameMap[Tag], 'style'>> = {},
  ...children: Child[]
): HTMLElementTagNameMap[Tag] {
  const element = Object.assign(document.createElement(tag), properties);
  element.append(...children.filter((child): child is Node | string => !!child));
  return element;
}

export const card = (title: string, ...children: Child[]): HTMLElement =>
  h('section', { className: 'card' }, h('h2', {}, title), ...children);

export function header(title: string, ...rest: Child[]): HTMLElement {
  document.title = `${title} · jest-rom`;
  return h('header', {}, h('span', { className: 'brand' }, 'jest-rom'), h('h1', { title }, title), ...rest);
}

export function download(name: string, text: string): void {
  h('a', { href: URL.createObjectURL(new Blob([text], { type: 'text/plain' })), download: name }).click();
}

/** False for a key that belongs to the browser, or to the field, button or link that has the focus. */
export function isShortcut({ ctrlKey, metaKey, altKey, target, key, defaultPrevented }: KeyboardEvent): boolean {
  if (ctrlKey || metaKey || altKey || defaultPrevented || !(target instanceof Element)) return false;
  if (target.matches('input[type=range]')) return !key.startsWith('Arrow');
  return !target.matches('input') && !(target.matches('button, a, summary') && (key === 'Enter' || key === ' '));
}

/** Marks the line that a source excerpt points at. */
export const excerpt = (lines: string): HTMLElement =>
  h(
    'pre',
    {},
    ...lines.split('\n').map((line) => h('span', { className: /^> +\d+ \|/.test(line) ? 'marked' : '' }, `${line}\n`)),
  );

export const logLine = ({ frame, level, text }: { frame: number; level: string; text: string }): HTMLElement =>
  h('li', { className: level }, h('span', { className: 'dim' }, String(frame)), h('span', {}, text));

/** A row of buttons' names, and a function that lights those that are down. */
export function padView(names: readonly string[]): [HTMLElement, (down: readonly string[]) => void] {
  const keys = names.map((name) => h('span', {}, name));
  const light = (down: readonly string[]): void =>
    keys.forEach((key, i) => key.classList.toggle('down', down.includes(names[i])));
  return [h('div', { className: 'pad' }, ...keys), light];
}

/** Each character of `text` stands for one byte. */
export function bytesOf(text: string): Uint8Array {
  const bytes = new Uint8Array(text.length);
  for (let i = 0; i < bytes.length; i++) bytes[i] = text.charCodeAt(i);
  return bytes;
}

export function pageData<Data>(): Data {
  const revive = (_: string, value: { [BYTES]?: string } | null): unknown =>
    value?.[BYTES] === undefined ? value : bytesOf(atob(value[BYTES]));
  return JSON.parse(document.getElementById(DATA_ELEMENT)?.textContent ?? '', revive) as Data;
}

/** A remark in a list of lines. */
export const note = (text: string): HTMLElement => h('li', { className: 'dim' }, h('span'), text);
