/** Angles in degrees, minutes and seconds, or with the letter of a hemisphere. */

const PART = String.raw`(\d{1,3}(?:[.,]\d+)?)`;
/** Tidying turns º into o, and ″ into two primes. */
const ANGLE = new RegExp(
  String.raw`^([NSEW]?) ?([-+−]?) ?${PART}(?:(?: ?[°˚o:d-] ?| ?deg ?| )(?:${PART}(?:(?: ?['′’´:m-] ?| )(?:${PART} ?(?:["”s]|['′’´]{2})?)?)?)?)? ?([NSEWnew]?)$`,
);

/** In degrees, north and east positive. Undefined if `cell` is no angle. */
export function parseAngle(cell: string): number | undefined {
  const found = cell.length < 40 ? ANGLE.exec(cell.replace(/ +/g, ' ')) : null;
  if (!found) return undefined;
  const [, before, sign, , , , after] = found;
  const [degrees, minutes, seconds] = found
    .slice(3, 6)
    .map((part: string | undefined) => Number(part?.replace(',', '.') ?? 0));
  if (degrees > 360 || minutes > 60 || seconds > 60) return undefined;
  // The sign is read from the text, since "-0:30" has none as a number.
  const negative = /[-−SWw]/.test(before + sign + after);
  return (negative ? -1 : 1) * Number((degrees + minutes / 60 + seconds / 3600).toFixed(8));
}
