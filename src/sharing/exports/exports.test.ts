import { expect, test } from 'vitest';
import { DEFAULT_SETTINGS } from '../../results/settings';
import { commandFor } from './command';
import { textCell } from './csv';
import { tableCsv, tableOf } from './tables';

test('text from a file stays text in CSV', () => {
  const cells = ['rain', '=SUM(A1)', ' @x', 'a,"b"', 'two\nlines'].map(textCell);
  expect(cells).toEqual(['rain', "'=SUM(A1)", "' @x", '"a,""b"""', '"two\nlines"']);
});

const stations = {
  ids: ['=A1', 'B, "2"'],
  x: Float64Array.of(500000.25, 2),
  y: Float64Array.of(3, 4),
  geographic: false,
  unit: 'm',
};
const grid = {
  x: Float64Array.of(10, 20),
  y: Float64Array.of(50, 60),
  geographic: true,
  unit: 'km',
};

test.each([
  [
    {
      kind: 'sites',
      sites: [1, 0],
      columns: [{ id: 'level', values: [7, NaN], lower: [6, NaN], upper: [9, NaN] }],
    },
    { stations },
    ['x,y,station,level,level_lower,level_upper', '2,4,"B, ""2""",7,6,9', "500000.25,3,'=A1,,,"],
  ],
  [
    { kind: 'pairs', pairs: [[1, 2]] },
    { grid },
    ['first_x,first_y,second_x,second_y', '20,50,10,60'],
  ],
  [{ kind: 'groups', groups: [[3], [0]] }, { grid }, ['group,x,y', '1,20,60', '2,10,50']],
  [
    {
      kind: 'traces',
      step: 'Draw',
      traces: [
        {
          id: 'a',
          chains: [
            [1, 2],
            [3, 4],
          ],
        },
        {
          id: 'b',
          chains: [
            [5, 6],
            [7, 8],
          ],
        },
      ],
    },
    { grid },
    ['chain,draw,a,b', '1,1,1,5', '1,2,2,6', '2,1,3,7', '2,2,4,8'],
  ],
  [
    { kind: 'table', columns: [{ id: 'name' }, { id: 'p' }], rows: [['+x', -0.5]] },
    { grid },
    ['name,p', "'+x,-0.5"],
  ],
])('a part of kind $kind is written as CSV', (part, layout, lines) => {
  expect(tableCsv(tableOf(part, layout))).toBe(`${lines.join('\n')}\n`);
});

test.each([
  ['rain.csv', ['rain.csv'], 'tailmap fit rain.csv --method bayes'],
  [
    'rain.csv',
    ['gauges.csv', 'rain.csv'],
    'tailmap fit rain.csv --sites gauges.csv --method bayes',
  ],
  ['a.csv and 1 more', ['a.csv', 'b.csv'], 'tailmap map a.csv b.csv'],
])('the last command for an opinion on %s, from %j, is “%s”', (name, files, start) => {
  const opinion = {
    request: { method: 'bayes', options: { draws: 400 }, seed: 1 },
    settings: DEFAULT_SETTINGS,
  };
  const commands = commandFor(
    { name, options: {} },
    { settings: DEFAULT_SETTINGS, map: {} },
    { files },
    [opinion],
  );
  expect(commands.split('\n').at(-1).slice(0, start.length)).toBe(start);
});
