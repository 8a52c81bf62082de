/** Columns that are aligned with spaces, whose cells may hold spaces or be blank. */

interface Field {
  start: number;
  end: number;
}

const NUMBER = /^[-+]?[\d.][\d.,:/-]*$/;
const wordsIn = (line: string): string[] => line.match(/\S+/g) ?? [];
export const hasNumber = (line: string): boolean => wordsIn(line).some((word) => NUMBER.test(word));

/** The stretches between the gutters that run down all of `lines`. */
function fieldsIn(lines: string[]): Field[] {
  const inked = new Uint8Array(lines.reduce((most, { length }) => Math.max(most, length), 0) + 1);
  for (const line of lines) for (let i = 0; i < line.length; i++) if (line[i] !== ' ') inked[i] = 1;
  const fields: Field[] = [];
  for (let start = inked.indexOf(1); start >= 0;) {
    const end = inked.indexOf(0, start);
    const last = fields.at(-1);
    // Names can have a space at the same place by chance: the later words never stand alone.
    const continues = (before: Field): boolean =>
      lines.every((line) => {
        const [left, right] = [line.slice(before.start, before.end), line.slice(start, end)];
        return !right.trim() || (/\p{L}\S*$/u.test(left.slice(-30)) && !NUMBER.test(right.trim()));
      }) && lines.some((line) => !line.slice(start, end).trim());
    if (last && start - last.end === 1 && continues(last)) last.end = end;
    else fields.push({ start, end });
    start = inked.indexOf(1, end);
  }
  return fields;
}

/** Each word goes to the field that it is in, or nearest to. */
function place(line: string, fields: Field[]): { cells: string[]; straddles: boolean } {
  const cells = fields.map(() => '');
  let [k, straddles] = [0, false];
  for (const { 0: word, index } of line.matchAll(/\S+/g)) {
    const gap = ({ start, end }: Field): number =>
      Math.max(0, start - index - word.length + 1, index - end + 1);
    while (k + 1 < fields.length && gap(fields[k + 1]) < gap(fields[k])) k++;
    straddles ||= k + 1 < fields.length && gap(fields[k + 1]) === 0;
    cells[k] = cells[k] ? `${cells[k]} ${word}` : word;
  }
  return { cells, straddles };
}

export interface Alignment {
  split: (line: string) => string[];
  /** Whether it gives each number of the sample a cell of its own. */
  convincing: boolean;
}

/** `lines` are a sample of the data. */
export function alignmentOf(lines: string[]): Alignment {
  const fields = fieldsIn(lines);
  const split = (line: string): string[] => {
    if (fields.length === 0 || /^\s*(#|$)/.test(line)) return wordsIn(line);
    const { cells, straddles } = place(line, fields);
    if (!straddles && hasNumber(line)) return cells;
    // Headings are often not over their columns.
    const splits = [wordsIn(line), line.trim().split(/ {2,}/)];
    return splits.find(({ length }) => length === fields.length) ?? (straddles ? splits[0] : cells);
  };
  const isCrowded = (cell: string): boolean =>
    cell.includes(' ') && !cell.includes(':') && wordsIn(cell).every((word) => NUMBER.test(word));
  return {
    split,
    convincing: fields.length > 1 && !lines.some((line) => split(line).some(isCrowded)),
  };
}
