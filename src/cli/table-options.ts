/** The flags that say how to read a table. */
import { InvalidArgumentError, Option } from 'commander';
import { ACROSS, type ColumnRoles, SEPARATORS } from '../data/tables/options';
import { parsePairs } from './lists';

type Role = keyof ColumnRoles;

const SITE_ROLES: Role[] = ['site', 'x', 'y'];
const LISTS: Role[] = ['time', 'values', 'ignore'];

const rolesParser =
  (roles: Role[]) =>
  (text: string): Partial<ColumnRoles> => {
    const pairs = Object.entries(parsePairs(text)) as [Role, string][];
    if (pairs.some(([role]) => !roles.includes(role)))
      throw new InvalidArgumentError(`The roles are ${roles.join(', ')}.`);
    return Object.fromEntries(
      pairs.map(([role, heading]) => [role, LISTS.includes(role) ? heading.split('+') : heading]),
    );
  };

function parseLine(text: string): number {
  if (!/^(\d+|none)$/.test(text))
    throw new InvalidArgumentError('It must be the number of a line, or none.');
  return Number(text) || 0;
}

export const tableOptions = (): Option[] => [
  new Option(
    '--columns <role=heading>',
    'correct the guess, as in time=year+month,site=id,x=lon,y=lat; also variable, values and ignore',
  ).argParser(rolesParser([...LISTS, ...SITE_ROLES, 'variable'])),
  new Option('--across <kind>', 'what the columns of values are').choices(ACROSS),
  new Option('--heading-line <number>', 'the line of the headings, or none').argParser(parseLine),
  new Option('--separator <name>', `${Object.keys(SEPARATORS).join(', ')}, or a character`),
  new Option('--date-order <order>', 'for dates such as 01/02/2003').choices(['dmy', 'mdy']),
  new Option('--decimal <mark>', 'for numbers such as 1,234').choices(['point', 'comma']),
  new Option('--layout <kind>', 'whether the sites form a grid').choices(['grid', 'stations']),
  new Option('--sheet <name>', 'the sheet of a workbook'),
  new Option('--encoding <name>', 'for text that is not Unicode, as in windows-1251'),
  new Option('--site-table <name>', 'the sheet, or file in an archive, that lists the sites'),
  new Option(
    '--site-columns <role=heading>',
    'the columns of the table of sites, as in site=id,x=lon,y=lat',
  ).argParser(rolesParser(SITE_ROLES)),
  new Option('--site-heading-line <number>', 'the line of its headings, or none').argParser(
    parseLine,
  ),
  new Option('--site-separator <name>', 'its separator'),
];
