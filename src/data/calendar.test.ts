import { expect, test } from 'vitest';
import { decodeTimes } from './calendar';

// Expected dates are those of the cftime library.
test.each([
  [17522904, 'hours since 1-1-1 00:00:0.0', 'standard', '2000-01-01'],
  [4, 'days since 1582-10-01', '', '1582-10-15'],
  [365.5, 'days since 1999-03-01', 'noleap', '2000-03-01 12:00'],
  [60, 'days since 1900-01-01', 'julian', '1900-03-01'],
  [59, 'days since 2001-01-01', 'all_leap', '2001-02-29'],
  [1685577600, 'seconds since 1970-01-01', 'proleptic_gregorian', '2023-06-01'],
  [0, 'hours since 2000-01-01 00:00:00 -06:00', 'gregorian', '2000-01-01 06:00'],
  [-1, 'minutes since 2001-12-31T23:00:00Z', 'standard', '2001-12-31 22:59'],
])('%f %s (%s)', (value, units, calendar, expected) => {
  expect(decodeTimes([value], units, calendar)).toEqual([expected]);
});

test.each([
  [1, 'months since 2000-01-01', ''],
  [1, 'days', ''],
  [1, 'days since 2000-13-01', ''],
  [1, 'days since 2000-01-01', 'lunar'],
  [NaN, 'days since 2000-01-01', ''],
  [1e30, 'days since 2000-01-01', ''],
])('%f %s (%s) is not guessed at', (value, units, calendar) => {
  expect(decodeTimes([value], units, calendar)).toBeUndefined();
});
