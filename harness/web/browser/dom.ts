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
  return h('header', {}, h('span', { className: 'brand' }, 'jest-rom'), h('h1', {}, title), ...rest);
}

export function downloadButton(label: string, name: string, text: () => Promise<string> | string): HTMLElement {
  const onclick = async (): Promise<void> => {
    const href = URL.createObjectURL(new Blob([await text()], { type: 'text/plain' }));
    h('a', { href, download: name }).click();
  };
  return h('button', { onclick }, label);
}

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
