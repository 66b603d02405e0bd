export interface Rectangle {
  x: number;
  y: number;
  width: number;
  height: number;
}

/** Of no size if they do not meet. */
export function intersection(a: Rectangle, b: Rectangle): Rectangle {
  const [x, y] = [Math.max(a.x, b.x), Math.max(a.y, b.y)];
  const width = Math.max(0, Math.min(a.x + a.width, b.x + b.width) - x);
  return { x, y, width, height: Math.max(0, Math.min(a.y + a.height, b.y + b.height) - y) };
}

export const areaOf = ({ width, height }: Rectangle): number => width * height;

export const encloses = (outer: Rectangle, inner: Rectangle): boolean =>
  areaOf(intersection(outer, inner)) === areaOf(inner);
