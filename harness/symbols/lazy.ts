/** Calls `make` on first use and keeps the result, or the error: a damaged file is not read over and over. */
export function lazy<T>(make: () => T): () => T {
  let made: { value: T } | { error: unknown } | undefined;
  return () => {
    try {
      made ??= { value: make() };
    } catch (error) {
      made = { error };
    }
    if ('error' in made) throw made.error;
    return made.value;
  };
}

/** The value for `key`, made and stored if it is not there yet. */
export function cached<K, V>(cache: Map<K, V> | WeakMap<K & object, V>, key: K, make: () => V): V {
  const map = cache as Map<K, V>;
  let value = map.get(key);
  if (value === undefined && !map.has(key)) map.set(key, (value = make()));
  return value as V;
}
