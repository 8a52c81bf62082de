import { expect, test } from 'vitest';
import { decodeTimes } from './calendar';
import { numbersAsDates } from './number-dates';

// Expected dates are those of the cftime library, where it reads the units.
test.each([
  [17522904, 'hours since 1-1-1 00:00:0.0', 'standard', '2000-01-01'],
  [4, 'days since 1582-10-01', '', '1582-10-15'],
  [365.5, 'days since 1999-03-01', 'noleap', '2000-03-01 12:00'],
  [60, 'days since 1900-01-01', 'julian', '1900-03-01'],
  [59, 'days since 2001-01-01', 'all_leap', '2001-02-29'],
  [1685577600, 'seconds since 1970-01-01', 'proleptic_gregorian', '2023-06-01'],
  [0, 'hours since 2000-01-01 00:00:00 -06:00', 'gregorian', '2000-01-01 06:00'],
  [-1, 'minutes since 2001-12-31T23:00:00Z', 'standard', '2001-12-31 22:59'],
  [1, 'days since 1582-10-20', 'standard', '1582-10-21'],
  [13.5, 'months since 1960-01-01', '360', '1961-02'],
  [2, 'years since 1850', '', '1852-01'],
  [31, 'days since 1950-02', 'NO_LEAP', '1950-03-04'],
  [1, 'days since 19790101', '', '1979-01-02'],
  [0, 'hours since 1992-10-8 15:15:42.5 -6:00', '', '1992-10-08 21:15:43'],
  [0, 'seconds since 2020-01-01 00:00:00 0:00', '', '2020-01-01'],
  [0, 'hours since 2000/01/01 12:00 +0530', '', '2000-01-01 06:30'],
  [1, 'hours since 2000-01-01 00:00:00 GMT', '', '2000-01-01 01:00'],
])('%f %s (%s)', (value, units, calendar, expected) => {
  expect(decodeTimes([value], units, calendar)).toEqual([expected]);
});

test.each([
  [1, 'fortnights since 2000-01-01', ''],
  [1, 'days', ''],
  [1, 'days since 2000-13-01', ''],
  [1, 'days since 2000-01-01', 'lunar'],
  [NaN, 'days since 2000-01-01', ''],
  [1e30, 'days since 2000-01-01', ''],
])('%f %s (%s) is not guessed at', (value, units, calendar) => {
  expect(decodeTimes([value], units, calendar)).toBeUndefined();
});

test.each([
  [[20010131, 20010201], 'date', ['2001-01-31', '2001-02-01']],
  [[200112, 200201], 'time', ['2001-12', '2002-01']],
  [[2001013118, 2001020100], 'time', ['2001-01-31 18:00', '2001-02-01 00:00']],
  [[2000060, 2000366], 'time', ['2000-02-29', '2000-12-31']],
  [[10101.25, 10101.5], 'day as %Y%m%d.%f', ['0001-01-01 06:00', '0001-01-01 12:00']],
  [[2001.0417, 2001.125], 'year A.D.', ['2001-01', '2001-02']],
  [
    [2001, 2001 + 1 / 365, 2001 + 59 / 365],
    'decimal year',
    ['2001-01-01', '2001-01-02', '2001-03-01'],
  ],
  [[1990, 1991], 'yr', ['1990', '1991']],
  [[1990, 1991], 'time', undefined],
  [[20011301], 'date', undefined],
])('the numbers %j, called %s', (values, hint, expected) => {
  expect(numbersAsDates(values, hint)).toEqual(expected);
});
