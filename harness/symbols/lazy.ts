/** Calls `make` on first use and keeps the result. */
export function lazy<T>(make: () => T): () => T {
  let made: { value: T } | undefined;
  return () => (made ??= { value: make() }).value;
}

/** The value for `key`, made and stored if it is not there yet. */
export function cached<K, V>(cache: Map<K, V> | WeakMap<K & object, V>, key: K, make: () => V): V {
  const map = cache as Map<K, V>;
  let value = map.get(key);
  if (value === undefined && !map.has(key)) map.set(key, (value = make()));
  return value as V;
}
