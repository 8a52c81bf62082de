import { mkdtemp, rm } from 'node:fs/promises';
import { cpus, tmpdir } from 'node:os';
import { join } from 'node:path';
import { Command } from 'commander';
import { requireWhole } from '../data/refusal';
import { MIN_FIELDS } from '../estimator/limits';
import { sourceAt, writeWhole } from '../node/files';
import { withPool } from '../node/pool';
import { nodeWeights } from '../node/weights';
import { type Bench, benchmark } from '../studies/benchmark/benchmark';
import { benchmarkFile } from '../studies/benchmark/data';
import { PAPER_SHAPE } from '../studies/benchmark/shapes';
import type { Pool } from '../workers/pool';
import { numbersParser, threadsOption } from './options';
import { printResult, watch } from './terminal';

interface BenchFlags {
  size: number[];
  large: boolean;
  threads: number;
  write?: string;
}

async function bench({ size, large, threads, write }: BenchFlags): Promise<void> {
  const [width, height, count] = size;
  requireWhole('The width', width, 24, 2000);
  requireWhole('The height', height, 24, 2000);
  requireWhole('The number of fields', count, MIN_FIELDS, 1e5);
  if (write) return writeWhole(write, benchmarkFile({ width, height, count }));
  const folder = await mkdtemp(join(tmpdir(), 'tailmap-'));
  const path = join(folder, 'bench.nc');
  const benchOn = (pool: Pool): Bench => ({
    load: nodeWeights.grid,
    executor: () => pool.executorFor(threads),
    store: (pieces) => writeWhole(path, pieces).then(() => sourceAt(path)),
    peakBytes: () => 1024 * process.resourceUsage().maxRSS,
    checkpoint: watch,
  });
  printResult({
    processor: cpus().at(0)?.model,
    node: process.version,
    backend: 'wasm',
    width,
    height,
    fields: count,
  });
  try {
    await withPool(async (pool) => {
      for await (const line of benchmark(benchOn(pool), { shape: { width, height, count }, large }))
        printResult(line, 3);
    });
  } finally {
    await rm(folder, { recursive: true });
  }
}

export const benchCommand = new Command('bench')
  .description('time a map beside the paper’s network and pairwise likelihood')
  .option('--size <width,height,fields>', 'of the data', numbersParser(3, 3), [
    PAPER_SHAPE.width,
    PAPER_SHAPE.height,
    PAPER_SHAPE.count,
  ])
  .option('--large', 'also time ten times the cells, and ten times the fields', false)
  .addOption(threadsOption())
  .option('--write <file.nc>', 'only write the data, to try them elsewhere')
  .action(bench);
