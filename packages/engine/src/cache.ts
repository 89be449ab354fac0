/** Remembers the most recent results of a pure function. A team's caches save time and change no bit. */
export function cache<Value>(capacity: number): (key: string, compute: () => Value) => Value {
  const entries = new Map<string, Value>();
  return (key, compute) => {
    const value = entries.get(key) ?? compute();
    entries.delete(key);
    entries.set(key, value);
    if (entries.size > capacity) entries.delete(entries.keys().next().value as string);
    return value;
  };
}
