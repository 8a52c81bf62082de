import { readFileSync } from 'node:fs';
import process from 'node:process';
import { map, open } from 'tailmap';
import { analyse } from './analyses.js';

// These two are large enough to start threads.
const data = await open(process.argv[2]);
const [small, ...large] = await Promise.all([
  analyse(readFileSync('small.nc')),
  ...[8, 16].map((window) => map(data, { window, threads: 2 })),
]);
process.stdout.write(JSON.stringify({ ...small, large }));
