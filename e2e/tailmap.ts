/** The built command line and the shared real files, for tests. */
import { spawnSync } from 'node:child_process';
import { existsSync, readFileSync } from 'node:fs';

export const SHARED = '../shared/data';
export const hasShared = existsSync(SHARED);
export const NO_SHARED = `the real files in ${SHARED} are absent`;

export function tailmap(...words) {
  const { status, stdout, stderr } = spawnSync(
    process.execPath,
    ['dist/cli/tailmap.js', ...words.map(String)],
    { encoding: 'utf8' },
  );
  return {
    status,
    stderr,
    lines: stdout
      .split('\n')
      .filter(Boolean)
      .map((line) => JSON.parse(line)),
  };
}

/** Numbers where a cell holds one, and text otherwise. */
export function readCsv(path) {
  const [header, ...rows] = readFileSync(path, 'utf8')
    .trimEnd()
    .split('\n')
    .map((line) => line.split(','));
  const valueOf = (cell) => (cell === '' || Number.isNaN(Number(cell)) ? cell : Number(cell));
  return rows.map((row) => Object.fromEntries(header.map((name, i) => [name, valueOf(row[i])])));
}
