/**
 * Excel workbooks, as the text that a CSV would hold. The libraries build every cell up to the
 * farthest one, so that one stray cell exhausts memory; this goes through a sheet row by row.
 */
import { unzipSync } from 'fflate';
import { Refusal } from '../refusal';
import type { ByteSource } from '../source';
import { dayOf1970 } from './dates';
import { requireAtMost, requireUnpackable } from './limits';
import { numberText, type Sheet, type Visit } from './sheet';
import { attribute, eachTag, unescaped } from './xml';

const [nameOf, idOf, referenceOf, typeOf, styleOf, formatOf] = [
  'name',
  'id',
  'r',
  't',
  's',
  'numFmtId',
].map(attribute);

interface Workbook {
  strings: string[];
  /** For each style, whether it shows a number as a date or a time. */
  dated: boolean[];
  from1904: boolean;
}

function stringsIn(xml: Uint8Array | undefined): string[] {
  const strings: string[] = [];
  let phonetic = false;
  eachTag(xml, (name, _, text) => {
    if (name === 'si') requireAtMost('rows', strings.push(''));
    else if (name === 'rPh' || name === '/rPh') phonetic = name === 'rPh';
    else if (name === 't' && !phonetic) strings[strings.length - 1] += unescaped(text);
  });
  return strings;
}

/** The formats that every workbook has, and that show dates or times. */
const BUILT_IN_DATES = /^(1[4-9]|2[0-27-9]|3[0-6]|4[5-7]|5[0-8])$/;

function datedStyles(xml: Uint8Array | undefined): boolean[] {
  const own = new Map<string, boolean>();
  const dated: boolean[] = [];
  const codeOf = attribute('formatCode');
  let inCells = false;
  eachTag(xml, (name, attributes) => {
    const format = formatOf(attributes);
    if (name === 'numFmt') {
      const code = unescaped(codeOf(attributes).slice(0, 500));
      const bare = code.replace(/"[^"]*"|\[[^\]]*\]|[\\_*]./g, '');
      own.set(format, /[ymdhs]/i.test(bare) && !/#|0\.0|^0/.test(bare));
    } else if (name === 'cellXfs' || name === '/cellXfs') inCells = name === 'cellXfs';
    else if (name === 'xf' && inCells) dated.push(own.get(format) ?? BUILT_IN_DATES.test(format));
  });
  return dated;
}

function dateText(serial: number, from1904: boolean): string {
  // Excel counts a 29 February 1900 that never was.
  const days = serial - dayOf1970(from1904) + Number(!from1904 && serial >= 1 && serial < 60);
  const date = new Date(Math.round(days * 86400) * 1000);
  if (Number.isNaN(date.getTime())) return numberText(serial);
  return date.toISOString().slice(serial >= 0 && serial < 1 ? 11 : 0, 19);
}

function textOf(stored: string, attributes: string, book: Workbook): string {
  const type = typeOf(attributes);
  if (type === 's') return book.strings[Number(stored)] ?? '';
  if (type === 'b') return String(stored === '1');
  if (type === 'e') return '';
  const value = type === '' || type === 'n' ? Number(stored) : NaN;
  if (Number.isNaN(value)) return unescaped(stored);
  return book.dated[Number(styleOf(attributes))]
    ? dateText(value, book.from1904)
    : numberText(value);
}

/** From 0, for a reference such as "AB7". */
function columnOf(reference: string): number {
  let column = 0;
  for (let i = 0; reference.charCodeAt(i) >= 65; i++)
    column = 26 * column + reference.charCodeAt(i) - 64;
  return column - 1;
}

function scanSheet(xml: Uint8Array, book: Workbook, visit: Visit): void {
  let cells: string[] = [];
  let [line, column, count, cell, stored] = [0, -1, 0, '', ''];
  let [phonetic, closed] = [false, false];
  eachTag(xml, (name, attributes, text) => {
    if (name === 'c') {
      const given = columnOf(referenceOf(attributes));
      [column, cell, stored] = [given < 0 ? column + 1 : given, attributes, ''];
    } else if (name === 'v' || (name === 't' && !phonetic)) stored += text;
    else if (name === '/c' && stored.trim()) {
      requireAtMost('columns', column);
      while (cells.length < column) cells.push('');
      cells[column] = textOf(stored, cell, book);
    } else if (name === 'row') {
      line = Math.max(line + 1, Number(referenceOf(attributes)) || 0);
      [cells, column] = [[], -1];
    } else if (name === '/row' && cells.length > 0) {
      requireAtMost('cells', (count += cells.length));
      visit(cells, line);
      cells = [];
    } else if (name === 'rPh' || name === '/rPh') phonetic = name === 'rPh';
    else closed ||= name === '/worksheet';
  });
  if (!closed) throw new Refusal('one of its sheets is damaged or cut short');
}

function partsOf(source: ByteSource): Map<string, Uint8Array> {
  try {
    const filter = ({ name }: { name: string }): boolean => /^xl\/.*\.(xml|rels)$/.test(name);
    return new Map(Object.entries(unzipSync(source.read(0, source.size), { filter })));
  } catch (cause) {
    throw new Refusal('it is a workbook that is damaged or cut short', { cause });
  }
}

export function readWorkbook(source: ByteSource, unpackedBytes: number): Sheet[] {
  requireUnpackable(unpackedBytes);
  const parts = partsOf(source);
  const [linkOf, kindOf, targetOf, systemOf] = ['Id', 'Type', 'Target', 'date1904'].map(attribute);
  const links: { id: string; kind: string; xml: Uint8Array | undefined }[] = [];
  eachTag(parts.get('xl/_rels/workbook.xml.rels'), (_, attributes) => {
    const target = targetOf(attributes);
    const xml = parts.get(target.startsWith('/') ? target.slice(1) : `xl/${target}`);
    links.push({ id: linkOf(attributes), kind: kindOf(attributes), xml });
  });
  const ofKind = (wanted: string): typeof links =>
    links.filter(({ kind }) => kind.endsWith(wanted));
  const book = {
    strings: stringsIn(ofKind('/sharedStrings').at(0)?.xml),
    dated: datedStyles(ofKind('/styles').at(0)?.xml),
    from1904: false,
  };
  const unread = new Map(ofKind('/worksheet').map(({ id, xml }) => [id, xml]));
  const sheets: Sheet[] = [];
  eachTag(parts.get('xl/workbook.xml'), (name, attributes) => {
    if (name === 'workbookPr') book.from1904 ||= ['1', 'true'].includes(systemOf(attributes));
    const xml = name === 'sheet' && unread.get(idOf(attributes));
    if (!xml) return;
    unread.delete(idOf(attributes));
    sheets.push({
      name: unescaped(nameOf(attributes)),
      notes: [],
      decimal: 'point',
      ragged: true,
      from1904: book.from1904,
      scan: (visit) => scanSheet(xml, book, visit),
    });
  });
  if (sheets.length === 0) throw new Refusal('it is a workbook without any sheet of cells');
  return sheets;
}
