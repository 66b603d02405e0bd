/** Makes each kind of stream that the BIOS unpacks, from GBATEK's description. */
const stream = (type, length, body) => Uint8Array.from([type, length, length >> 8, length >> 16, ...body]);

export function lz77(data, leastDistance = 1) {
  const body = [];
  for (let at = 0, blocks = 0, flags; at < data.length; blocks++) {
    if (blocks % 8 === 0) flags = body.push(0) - 1;
    let best = { length: 2 };
    for (let distance = leastDistance; distance <= Math.min(at, 4096); distance++) {
      let length = 0;
      while (length < 18 && at + length < data.length && data[at + length] === data[at + length - distance]) length++;
      if (length > best.length) best = { length, back: distance - 1 };
    }
    if (best.length < 3) body.push(data[at++]);
    else {
      body[flags] |= 0x80 >> (blocks % 8);
      body.push(((best.length - 3) << 4) | (best.back >> 8), best.back & 0xff);
      at += best.length;
    }
  }
  return stream(0x10, data.length, body);
}

export function runLength(data) {
  const body = [];
  const runAt = (at) => {
    let length = 1;
    while (length < 130 && data[at + length] === data[at]) length++;
    return length;
  };
  for (let at = 0, length; at < data.length; at += length) {
    length = runAt(at);
    if (length >= 3) body.push(0x80 | (length - 3), data[at]);
    else {
      while (length < 128 && at + length < data.length && runAt(at + length) < 3) length++;
      body.push(length - 1, ...data.slice(at, at + length));
    }
  }
  return stream(0x30, data.length, body);
}

/** The tree is laid out level by level, which reaches far enough for 64 different symbols. */
export function huffman(data, symbolBits) {
  const symbols = symbolBits === 8 ? [...data] : [...data].flatMap((byte) => [byte & 15, byte >> 4]);
  const nodes = [...new Set([0, 1, ...symbols])].map((symbol) => ({
    symbol,
    weight: symbols.filter((it) => it === symbol).length,
  }));
  while (nodes.length > 1) {
    const children = nodes.sort((a, b) => a.weight - b.weight).splice(0, 2);
    nodes.push({ children, weight: children[0].weight + children[1].weight });
  }
  const codes = {};
  const table = [0];
  const queue = [{ ...nodes[0], code: '' }];
  for (const { children, symbol, code } of queue) {
    if (children) {
      const leaves = (children[0].children ? 0 : 0x80) | (children[1].children ? 0 : 0x40);
      table.push(leaves | ((queue.length + 1 - (table.length & ~1) - 2) / 2));
      queue.push(...children.map((child, bit) => ({ ...child, code: code + bit })));
    } else {
      table.push(symbol);
      codes[symbol] = code;
    }
  }
  while (table.length % 4) table.push(0);
  table[0] = table.length / 2 - 1;
  const words = symbols
    .map((symbol) => codes[symbol])
    .join('')
    .match(/.{1,32}/g);
  const bits = Uint32Array.from(words, (word) => parseInt(word.padEnd(32, '0'), 2));
  return stream(0x20 | symbolBits, data.length, [...table, ...new Uint8Array(bits.buffer)]);
}

export function differences(data, unitBytes) {
  const units = unitBytes === 1 ? data : new Uint16Array(data.buffer);
  const steps = units.map((unit, at) => unit - (units[at - 1] ?? 0));
  return stream(0x80 | unitBytes, data.length, new Uint8Array(steps.buffer));
}
