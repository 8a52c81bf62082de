/** Simulated stations for studies, and the scores of fits to them. */
import type { Random } from '../math/random';
import { type ModelId, PROCESSES } from '../processes';
import type { Dependence } from '../processes/dependence';
import type { Prior } from '../processes/prior';
import { atDistance, type LaggedSites, regionAt } from '../regions/stations';
import { reporterFor } from '../results/reporter';
import { DEFAULT_SETTINGS, levelOf, type Settings, type StationChoices } from '../results/settings';
import { absoluteErrors } from '../training/assessment';
import { drawLayout, LAYOUTS } from '../training/stations/designs';
import { coverageOf, type Estimates, UNIT_CELL, type TrialLine } from './trial';

/** At which χ is reported. */
export const TRIAL_DISTANCE = 5;

export const settingsAt = (model: ModelId, tau: number): Settings & StationChoices => ({
  ...DEFAULT_SETTINGS,
  model,
  tau,
  neighbours: 10,
  distance: TRIAL_DISTANCE,
});

/** An exact simulation on a fresh layout, in spacings. */
export function simulatedStations(
  model: ModelId,
  truth: Dependence,
  width: number,
  count: number,
  random: Random,
  persistence?: number,
): LaggedSites {
  const points = drawLayout(random.pick(LAYOUTS), width, random);
  const fields = PROCESSES[model].simulate(truth, { width, height: 1, count }, random, {
    points,
    persistence,
  });
  return atDistance(regionAt(fields, [...points.x.keys()], points, 1), TRIAL_DISTANCE);
}

export interface Scored {
  truth: Dependence;
  fit: Estimates;
  settings: Settings & StationChoices;
}

export const scoresOf = (prior: Prior, all: Scored[]): Omit<TrialLine, 'millisecondsPerFit'> => ({
  sets: all.length,
  error: absoluteErrors(
    prior,
    all.map(({ truth, fit }) => ({ truth, estimate: fit.dependence })),
  ),
  coverage: coverageOf(
    all.map((scored) => ({
      ...scored,
      reporter: reporterFor(scored.settings.model, prior, {
        ...scored.settings,
        tau: levelOf(scored.settings),
      }),
    })),
    UNIT_CELL,
  ),
});
