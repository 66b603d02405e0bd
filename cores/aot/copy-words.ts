/**
 * For short runs, which `set` and `copyWithin` are slow to start on. Compiled code moves four words at a time. Within
 * one array, the target must not begin inside the source.
 */
export function copyWords(target: Int32Array, at: number, source: Int32Array, from: number, count: number): void {
  for (let i = 0; i < count; i++) target[at + i] = source[from + i];
}
