/** Return levels, and changes between two periods, as layers to write. */
import { sitesOf } from '../../data/dataset';
import { describeOptions } from '../../data/options';
import {
  LEVEL_COLUMNS,
  LEVEL_FLAGS,
  LEVEL_STATUSES,
  type LevelColumn,
  type LevelMap,
} from '../../results/levels';
import { periodName } from '../../results/statements';
import type { Compared } from '../../risk/change';
import type { Layers } from './layers';
import { describeSettings, SOFTWARE, type Subject } from './record';

export const originOf = ({ name, variable, options }: Subject): Record<string, string> => ({
  source: SOFTWARE,
  input: name,
  variable: variable.name,
  preparation: describeOptions(options),
});

const aboutLevels = ({ period, unit, definition, settings }: LevelMap): Record<string, string> => ({
  period: String(period),
  period_unit: unit,
  definition,
  tail: describeOptions(settings),
});

export function levelLayers(subject: Subject, levels: LevelMap): Layers {
  const [{ label, units }, { columns, status, flags, period, unit }] = [subject.variable, levels];
  return {
    layout: sitesOf(subject).layout,
    layers: Object.entries(LEVEL_COLUMNS).map(([name, { meaning, measured }]) => ({
      name,
      meaning,
      units: measured ? units : '1',
      values: columns[name as LevelColumn],
    })),
    codes: { status, flags, statuses: LEVEL_STATUSES, flagNames: LEVEL_FLAGS },
    attributes: {
      title: `${periodName(period, unit)} level of ${label}`,
      value_units: units,
      ...aboutLevels(levels),
      ...originOf(subject),
    },
  };
}

export function changeLayers(
  subject: Subject,
  { changes, first, second, fdr, levels, ...fit }: Omit<Compared, 'statements' | 'warnings'>,
): Layers {
  const { layout, unit } = sitesOf(subject);
  const unitsOf = { chi: '1', reach: unit, level: subject.variable.units };
  return {
    layout,
    layers: changes.flatMap(({ name, before, after, difference, q, changed }) => [
      {
        name: `${name}_first`,
        meaning: `${name} in the first period`,
        units: unitsOf[name],
        values: before,
      },
      {
        name: `${name}_second`,
        meaning: `${name} in the second period`,
        units: unitsOf[name],
        values: after,
      },
      {
        name: `${name}_difference`,
        meaning: `second less first ${name}`,
        units: unitsOf[name],
        values: difference,
      },
      {
        name: `${name}_q`,
        meaning: `least false discovery rate at which the difference in ${name} counts`,
        units: '1',
        values: q,
      },
      {
        name: `${name}_changed`,
        meaning: `1 where ${name} rose by more than noise, -1 where it fell`,
        units: '1',
        values: changed,
      },
    ]),
    attributes: {
      title: `Changes in the extremes of ${subject.variable.label}`,
      comparison: describeOptions({ first, second, fdr }),
      settings: describeSettings(fit),
      ...(levels && aboutLevels(levels)),
      ...originOf(subject),
    },
  };
}
