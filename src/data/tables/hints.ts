/** What headings suggest. Every hint is checked against the cells before it is believed. */

/** Lower case, without accents, a unit in brackets, spaces or punctuation. */
export const keyOf = (heading: string): string =>
  heading
    .slice(0, 200)
    .normalize('NFD')
    .toLowerCase()
    .replace(/[([].*[)\]]/, '')
    .replace(/[^\p{L}\p{N}]/gu, '');

/** "geoBreite_2 (°N)" has the words geo, breite, 2 and n. */
export const wordsOf = (heading: string): string[] =>
  heading
    .slice(0, 200)
    .normalize('NFD')
    .replace(/\p{M}/gu, '')
    .replace(/(\p{Ll})(\p{Lu})/gu, '$1 $2')
    .toLowerCase()
    .match(/\p{L}+|\p{N}+/gu) ?? [];

const whole = (pattern: string): RegExp => new RegExp(`^(${pattern})$`);
const hasWord = (heading: string, pattern: RegExp): boolean =>
  wordsOf(heading).some((word) => pattern.test(word));

const SITE =
  '(station|site|stn|sta|gauge|gage|location|point|cell|monitor|estacion|estacao|stazione|poste|messstelle|pegel|станция)s?';
const ID = '(id|code|no|nr|num|number|nummer|numero|codigo|cod|codice|kod|identifier)';
const UNIT = '(km|m|deg|degrees?|dd|e|n|east|north|coord(inate)?|utm|wgs84){0,4}';

const ANGLES = [
  'lon|long|lng|longitud(e|ine)?|la?e?nge(ngrad)?|lengtegraad|lengdegrad|dlugosc|boylam|долгота|经度|経度',
  'lat|latitud(e|ine)?|breite(ngrad)?|breedtegraad|breddegrad|szerokosc|enlem|широта|纬度|緯度',
];
const LENGTHS = ['x|east|easting|rechtswert|ostwert', 'y|north|northing|hochwert|nordwert'];

export interface AxisHint {
  axis: number;
  angular: boolean;
  /** Whether the heading says nothing else. */
  exact: boolean;
}

const AXES = [
  ...ANGLES.map((names) => whole(`(${SITE}|dec(imal)?|geo)?(${names})${UNIT}`)),
  ...LENGTHS.map((names) => whole(`(utm)?(${names})${UNIT}`)),
];

/** Axis 0 is x or longitude. */
export function axisOf(heading: string): AxisHint | undefined {
  const key = keyOf(heading);
  const exact = AXES.findIndex((pattern) => pattern.test(key));
  const words = exact < 0 ? wordsOf(heading) : [];
  const k = exact < 0 ? AXES.findIndex((axis) => words.some((word) => axis.test(word))) : exact;
  return k < 0 ? undefined : { axis: k % 2, angular: k < 2, exact: exact >= 0 };
}

const TIMES = {
  date: whole(
    '((valid|obs|observation|sample|mess|start)?(date|datum|fecha|datetime|timestamp|dateandtime)|data|validtime|(yyyy|aaaa|jjjj)mm(dd|jj|tt)?(hh)?)(utc|local|gmt)?',
  ),
  clock: whole('(time|zeit|uhrzeit|heure|hora|hhmm)(utc|local|gmt|ofday)?'),
  year: whole('year|yr|yy|yyyy|jahr|annee|ano|anno|jaar|rok|год|年|wateryear'),
  month: whole('month|mon|mo|mm|monat|mois|mes|mese|maand|месяц|月'),
  day: whole('day|dy|dd|tag|jour|dia|giorno|dag|день|日'),
  doy: whole('doy|dayofyear|yday|jday|julian(day)?'),
  week: whole('week|wk|woche|semaine|semana'),
  hour: whole('hour|hr|hh|stunde|uur'),
  minute: whole('minute|min|mn|mm|mi'),
  step: whole('step|timestep|t|week|event|period|doy|dayofyear|replicate'),
};

export type TimeHint = keyof typeof TIMES;

export const namesTime = (heading: string, ...kinds: TimeHint[]): boolean =>
  kinds.some((kind) => TIMES[kind].test(keyOf(heading)));

export const namesDate = (heading: string): boolean =>
  namesTime(heading, 'date', 'clock', 'year', 'month', 'day', 'doy', 'hour');

/** In order of preference. */
const SITES = [`${SITE}${ID}|${ID}${SITE}`, SITE, 'id|code|wmo(id)?', `(${SITE})?name`].map(whole);
const [SITE_WORD, ID_WORD] = [SITE, ID].map(whole);

export const UNNAMED = SITES.length + 1;

/** From 0 for the likeliest heading of ids, to `UNNAMED`. */
export function siteRank(heading: string): number {
  const exact = SITES.findIndex((pattern) => pattern.test(keyOf(heading)));
  if (exact >= 0) return exact;
  // "Station no. 7" heads the values of one site.
  const worded = hasWord(heading, SITE_WORD) && hasWord(heading, ID_WORD) && !/\d/.test(heading);
  return worded ? SITES.length : UNNAMED;
}

const VARIABLE = whole(
  '(variable|var|element|elem|parameter|param|parametre|parametro|pollutant|polluant|contaminante|species|indicator|datatype|measure|magnitud|messgroe?(ss|ß)e|komponente|characteristic)(name|code|id|cd)?',
);
export const namesVariable = (heading: string): boolean => VARIABLE.test(keyOf(heading));

const FLAG = whole('\\w*flags?|quality|qualita?e?t|qualite|qc|qa|qn|cd|status|attributes|validity');
export const namesFlag = (heading: string): boolean => hasWord(heading, FLAG);

export const namesCode = (heading: string): boolean =>
  // NO is a gas, and "number of storms" a count.
  (hasWord(heading.replace(/^no(?!\.)|number of/i, ''), ID_WORD) && !/no\W?[\dx]/i.test(heading)) ||
  /^[A-Z]{3,}ID$/.test(heading) ||
  siteRank(heading) < UNNAMED;

const ABOUT_SITES =
  /^(elev(ation)?|alt(i|itude)?|height|hght|(stations)?hoe?he|area)(m|km2|ft)?$|^(|index|indexlevel\d|row|unnamed\d*|qc|qn\d*)$|(flag|quality)$/;

/** Whether a column is there to describe rows, and is no candidate for the values. */
export const isDescriptive = (heading: string): boolean =>
  ABOUT_SITES.test(keyOf(heading)) ||
  namesDate(heading) ||
  siteRank(heading) < SITES.length ||
  Boolean(axisOf(heading)?.exact);
