/** The built command line, for tests. */
import { spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import Papa from 'papaparse';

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

/** Numbers where a cell holds one, null where it is empty, and text otherwise. */
export const readCsv = (path) =>
  Papa.parse(readFileSync(path, 'utf8'), {
    header: true,
    dynamicTyping: true,
    skipEmptyLines: true,
  }).data;
