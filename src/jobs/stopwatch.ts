/** Where the time of a map goes. */

export const STAGES = {
  read: 'Reading the file',
  rank: 'Ranking and censoring',
  psi: 'ψ, for each cell',
  windows: 'Sums and features of the windows',
  counts: 'Counts of joint extremes',
  phi: 'φ',
  correction: 'Correction by the counts',
  classifier: 'Model probabilities and misfit',
  intervals: 'Intervals and χ',
  handling: 'Cutting and joining tiles',
} as const;
export type Stage = keyof typeof STAGES;

/** In milliseconds, summed over threads. */
export type Timings = Partial<Record<Stage, number>>;

/** Books the time since the last call to a stage. */
export type Stopwatch = (stage: Stage) => void;

export function stopwatch(timings: Timings): Stopwatch {
  let last = performance.now();
  return (stage) => {
    const now = performance.now();
    timings[stage] = (timings[stage] ?? 0) + now - last;
    last = now;
  };
}

export function addTimings(total: Timings, more: Timings): void {
  for (const stage of Object.keys(more) as Stage[])
    total[stage] = (total[stage] ?? 0) + (more[stage] ?? 0);
}

/** With the seconds that it took. */
export async function timed<Result>(
  work: () => Result | Promise<Result>,
): Promise<[number, Result]> {
  const start = performance.now();
  const result = await work();
  return [(performance.now() - start) / 1000, result];
}
