/** Whether two spellings are of one unit, as "m s**-1", "m/s" and "metres per second" are. */

const SPELLINGS: [string, RegExp][] = [
  ['m', /^met(re|er)s?$/],
  ['mm', /^millimet(re|er)s?$/],
  ['kg', /^kilograms?$/],
  ['ug', /^([µμ]g|micrograms?)$/],
  ['s', /^sec(ond)?s?$/],
  ['h', /^(hrs?|hours?)$/],
  ['d', /^days?$/],
  ['k', /^(kelvins?|degk)$/],
  ['degc', /^(c|celsius|℃)$/],
  ['%', /^percent$/],
  ['hpa', /^(mb|mbar|millibars?)$/],
  ['pa', /^pascals?$/],
  ['w', /^watts?$/],
];

function powersIn(units: string): string {
  const text = units
    .normalize('NFKC')
    .toLowerCase()
    .replaceAll('−', '-')
    .replace(
      /(deg(rees?)?|°)[ _]?(c(elsius)?|k(elvin)?|f)\b/,
      (...match: string[]) => `deg${match[3][0]}`,
    )
    .replace(/\*\*|\^|[{}[\]]/g, '')
    .replace(/\bper\b/g, '/');
  const powers = new Map<string, number>();
  // A stroke inverts the next factor, or all those in the next brackets.
  const spread = text.replace(/\/\s*\(([^)]*)\)/g, (_, inside: string) =>
    inside.replace(/(^|[ .*·])+(?=\S)/g, '/'),
  );
  for (const [, stroke, word, power] of spread.matchAll(
    /(\/?)\s*([^\s\d/.*·()-]+|[\d.]+(?:e-?\d+)?)(-?\d+)?/g,
  )) {
    const name = SPELLINGS.find(([, pattern]) => pattern.test(word))?.[0] ?? word;
    if (name !== '1')
      powers.set(name, (powers.get(name) ?? 0) + (stroke ? -1 : 1) * (Number(power) || 1));
  }
  // A kilogram of water on a square metre is a millimetre deep.
  if (powers.get('kg') === 1 && powers.get('m') === -2)
    powers.set('mm', 1).set('kg', 0).set('m', 0);
  return [...powers]
    .filter(([, power]) => power !== 0)
    .map(String)
    .sort()
    .join(' ');
}

export const sameUnits = (a: string, b: string): boolean => a === b || powersIn(a) === powersIn(b);
