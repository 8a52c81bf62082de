/** How lines of text are split into cells, through Papa Parse. */
import Papa from 'papaparse';
import { Question } from '../dataset';
import { alignmentOf, hasNumber } from './fixed-width';
import { SEPARATORS } from './options';

export interface Split {
  rows: string[][];
  /** The start of a row that goes on in the next piece. */
  rest: string;
}

/** `text` is whole lines, and `more` says whether others follow. */
export type Splitter = (text: string, more: boolean) => Split;

function delimited(delimiter: string): Splitter {
  return (text, more) => {
    let ready = text;
    if (delimiter === ' ') ready = text.replace(/[ \t]+/g, ' ').replace(/^ | $/gm, '');
    // A quote after a separator and a space still opens a field.
    else if (delimiter !== '\t' && text.includes(' "')) ready = text.replace(/([,;|]) +"/g, '$1"');
    const parser = new Papa.Parser({ delimiter, newline: '\n' });
    const { data, meta } = parser.parse(ready, 0, more) as Papa.ParseResult<string[]>;
    return { rows: data, rest: more ? ready.slice(meta.cursor) : '' };
  };
}

/** Those that are likeliest to be data, since titles and remarks come first. */
function laterLines(start: string): string[] {
  const all = start.split('\n', 5000).filter((line) => line.trim());
  const plain = all.filter((line) => !/^\s*#/.test(line));
  return (plain.length > 1 ? plain : all).slice(0, 1300).slice(-1000);
}

/** Without titles that happen to hold a number: the data are the longest run of lines that do. */
function dataLines(start: string): string[] {
  const runs: string[][] = [[]];
  for (const line of laterLines(start)) {
    if (hasNumber(line) && !/^[-=\s]+$/.test(line)) runs[runs.length - 1].push(line);
    else runs.push([]);
  }
  const longest = runs.reduce((best, run) => (run.length >= best.length ? run : best));
  // Its first line may be headings, some of which are numbers.
  const startsWithWord = (line: string): boolean => /^\s*\p{L}/u.test(line);
  return longest.length > 2 && startsWithWord(longest[0]) && !startsWithWord(longest[1])
    ? longest.slice(1)
    : longest;
}

/** `start` is the first lines of the text. */
export function splitterFor(separator: string, start: string): Splitter {
  if (separator !== SEPARATORS.fixed) return delimited(separator);
  const { split } = alignmentOf(dataLines(start));
  return (text, more) => ({
    rows: (more ? text.slice(0, -1) : text).split('\n').map(split),
    rest: '',
  });
}

export function separatorNamed(name: string): string {
  const [, separator = name] = Object.entries(SEPARATORS).find(([known]) => known === name) ?? [];
  if (separator === SEPARATORS.fixed || /^[^"\r\n]$/.test(separator)) return separator;
  throw new Question(
    `the separator must be ${Object.keys(SEPARATORS).join(', ')} or one character, not "${name}" (--separator)`,
    { topic: 'table' },
  );
}

/** Commas come late, since where another separator fits as well, they are decimal marks. */
const MARKS = [SEPARATORS.tab, SEPARATORS.semicolon, SEPARATORS.bar, SEPARATORS.comma];

/** The first separator that splits most lines into one number of cells, or else the one that splits most. */
export function separatorOf(start: string): string | undefined {
  const sample = laterLines(start).slice(-300).join('\n');
  const widthsBy = (separator: string, text: string): number[] =>
    delimited(separator)(text, false).rows.map(({ length }) => length);
  const scoreOf = (separator: string): { separator: string; splits: number; steady: number } => {
    const widths = widthsBy(separator, sample);
    const counts = new Map<number, number>();
    for (const width of widths) if (width > 1) counts.set(width, (counts.get(width) ?? 0) + 1);
    const splits = widths.filter((width) => width > 1).length / widths.length;
    return { separator, splits, steady: Math.max(0, ...counts.values()) / widths.length };
  };
  const scored = MARKS.map(scoreOf);
  const best =
    scored.find(({ steady }) => steady > 0.6) ?? scored.find(({ splits }) => splits > 0.25);
  if (best) return best.separator;
  const lines = dataLines(start);
  const widths = new Set(widthsBy(' ', lines.join('\n')));
  if (widths.size > 1 && lines.length > 2 && alignmentOf(lines).convincing) return SEPARATORS.fixed;
  const regular = lines.length > 4 && widths.size === 1 && !widths.has(1);
  return regular || scoreOf(' ').steady > 0.5 ? ' ' : undefined;
}
