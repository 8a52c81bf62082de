/** What the joining of times and of sites share. */

export interface Joined<Result> {
  joined: Result;
  /** For each file, where each of its own steps or stations goes; −1 if it is left out. */
  places: Int32Array[];
}

/** Numbers `keys` in order of first appearance. A key's repeats within one list stay distinct. */
export function merge(lists: string[][]): {
  firsts: [list: number, index: number][];
  places: Int32Array[];
} {
  const numbers = new Map<string, number>();
  const firsts: [number, number][] = [];
  const places = lists.map((keys, list) => {
    const seen = new Map<string, number>();
    return Int32Array.from(keys, (key, index) => {
      const repeat = seen.get(key) ?? 0;
      seen.set(key, repeat + 1);
      const number = numbers.get(`${repeat} ${key}`) ?? firsts.push([list, index]) - 1;
      numbers.set(`${repeat} ${key}`, number);
      return number;
    });
  });
  return { firsts, places };
}
