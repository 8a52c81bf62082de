/** The units of length that projected coordinates come in. */

interface Unit {
  name: string;
  spellings: RegExp;
  metres: number;
  /** EPSG's. */
  code: number;
}

export const UNITS: Unit[] = [
  { name: 'm', spellings: /^(m|met(er|re)s?)$/i, metres: 1, code: 9001 },
  { name: 'km', spellings: /^(km|kilomet(er|re)s?)$/i, metres: 1000, code: 9036 },
  { name: 'ft', spellings: /^(ft|f(oo|ee)t)$/i, metres: 0.3048, code: 9002 },
  {
    name: 'US_survey_foot',
    spellings: /^(us.survey.f(oo|ee)t|us.ft|foot.us)$/i,
    metres: 1200 / 3937,
    code: 9003,
  },
];

export const unitOfLength = (metres: number = NaN): Unit | undefined =>
  UNITS.find((unit) => Math.abs(unit.metres / metres - 1) < 1e-8);

/** For people, to whom all feet are alike. Empty if it is not known. */
export const unitNamed = (metres: number = NaN): string =>
  Math.abs(metres - 0.3048) < 1e-4 ? 'ft' : (unitOfLength(metres)?.name ?? '');

/** Also of a multiple, such as "100 km". */
export function metresIn(unit: string): number | undefined {
  const [, times = 1, name] = /^(?:([\d.e+]+) +)?(.*)$/s.exec(unit.trim()) ?? [];
  const found = UNITS.find(({ spellings }) => spellings.test(name));
  return found && found.metres * Number(times);
}
