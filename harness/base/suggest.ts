import leven from 'leven';

/** Keeps the comparison quick on mangled names and on lines of rubbish. */
const COMPARED_LENGTH = 48;

/** The few names most like `word`, best first. */
export function nearest(word: string, names: Iterable<string>, count = 3): string[] {
  const wanted = word.toLowerCase().slice(-COMPARED_LENGTH);
  const distance = (name: string): number => {
    const edits = leven(wanted, name.slice(-COMPARED_LENGTH));
    return name.includes(wanted) ? edits / COMPARED_LENGTH : edits;
  };
  return [...new Set(names)]
    .map((name) => ({ name, distance: distance(name.toLowerCase()) }))
    .sort((a, b) => a.distance - b.distance)
    .slice(0, count)
    .map(({ name }) => name);
}

/** `Unknown button "STRAT". Nearest: START, ...` */
export function unknownName(what: string, word: string, names: Iterable<string>): string {
  const suggestions = nearest(word, names);
  const shown = JSON.stringify(word.length > 60 ? `${word.slice(0, 60)}...` : word);
  return `Unknown ${what} ${shown}.${suggestions.length > 0 ? ` Nearest: ${suggestions.join(', ')}` : ''}`;
}
