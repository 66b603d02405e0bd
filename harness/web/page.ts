import { createHash } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { BYTES, DATA_ELEMENT, type Pages } from './protocol';

/** The build puts the pages here. This file and the bundles that it goes into all lie two folders deep. */
const asset = (name: string): string => readFileSync(join(__dirname, '../../dist/web', name), 'utf8');

export const dataUrl = (bytes: Buffer, type = 'image/png'): string => `data:${type};base64,${bytes.toString('base64')}`;

/** `this[key]` is the value before a Buffer's own `toJSON` has spelt it out. */
function withBytes(this: Record<string, unknown>, key: string, value: unknown): unknown {
  const bytes = this[key];
  if (!ArrayBuffer.isView(bytes)) return value;
  return { [BYTES]: Buffer.from(bytes.buffer, bytes.byteOffset, bytes.byteLength).toString('base64') };
}

/**
 * One file with all that a page needs. Text from a ROM gets there only as JSON, and the page's policy lets no
 * script run but its own, and nothing be fetched from elsewhere.
 */
export function renderPage<Name extends keyof Pages>(name: Name, data: Pages[Name]): string {
  const script = asset(`${name}.js`);
  const policy = [
    "default-src 'none'",
    `script-src 'sha256-${createHash('sha256').update(script).digest('base64')}' 'wasm-unsafe-eval'`,
    "style-src 'unsafe-inline'",
    'img-src data:',
    'media-src data:',
    ...(name === 'report' ? [] : ["connect-src 'self'"]),
  ];
  return `<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="${policy.join('; ')}">
<link rel="icon" href="data:,">
<title>jest-rom</title>
<style>${asset(`${name}.css`)}</style>
<body>
<noscript>This page needs JavaScript.</noscript>
<script type="application/json" id="${DATA_ELEMENT}">${JSON.stringify(data, withBytes).replaceAll('<', '\\u003c')}</script>
<script>${script}</script>
</body>
</html>
`;
}
