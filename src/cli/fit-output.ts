/** A fit as `tailmap fit` prints it. docs/command-line.md lists the fields. */
import type { Layout } from '../data/dataset';
import { MAPPABLE_MODELS } from '../estimator/classes';
import type { Findings, MethodFit } from '../methods/method';
import {
  type Column,
  INTERVAL_METHODS,
  PARAMETERS,
  type Quantity,
  type Row,
} from '../results/results';

function pick<Name extends string>(
  row: Row,
  names: readonly Name[],
  column: (name: Name) => Column,
): object {
  return Object.fromEntries(names.map((name) => [name, row[column(name)]]));
}

/** A station is named by its id, and a cell by its centre. */
function describeFindings(
  { pairs, blocks, margins, sampler, abc, em }: Findings,
  layout: Layout,
): object {
  const nameOf = (site: number): string | number[] => {
    if ('stations' in layout) return layout.stations.ids[site];
    const { x, y } = layout.grid;
    return [x[site % x.length], y[Math.floor(site / x.length)]];
  };
  return {
    pairs: pairs && { ...pairs, sites: pairs.sites.map((pair) => pair.map(nameOf)) },
    blocks: blocks?.map((block) => block.map(nameOf)),
    margins: margins && {
      ...margins,
      sites: margins.sites.map((margin) => ({ ...margin, site: nameOf(margin.site) })),
    },
    sampler: sampler && {
      ...sampler,
      traces: sampler.traces.map((trace) => ({
        ...trace,
        chains: trace.chains.map((chain) => [...chain]),
      })),
    },
    abc,
    em: em && {
      ...em,
      filled: {
        ...em.filled,
        observed: [...em.filled.observed],
        mean: [...em.filled.mean],
        spread: [...em.filled.spread],
      },
    },
  };
}

/** `chiAt` says where χ is taken. */
export function describeFit(fit: MethodFit, layout: Layout, chiAt: object): object {
  const { row } = fit;
  const withInterval = (name: Quantity): object => ({
    estimate: row[name],
    lower: row[`${name}_lower`],
    upper: row[`${name}_upper`],
  });
  return {
    estimate: pick(row, PARAMETERS, (name) => name),
    lower: pick(row, PARAMETERS, (name) => `${name}_lower`),
    upper: pick(row, PARAMETERS, (name) => `${name}_upper`),
    intervals: INTERVAL_METHODS[fit.intervals],
    blockLength: fit.blockLength,
    standardErrors: fit.standardErrors,
    meanRange: row.range === undefined ? undefined : withInterval('range'),
    chi: { ...chiAt, ...withInterval('chi'), empirical: row.chi_empirical },
    chiLimit: withInterval('chi_limit'),
    pDependent: row.p_dependent,
    effectiveFields: row.effective_fields,
    modelProbabilities:
      row.misfit_p === undefined ? undefined : pick(row, MAPPABLE_MODELS, (id) => `p_${id}`),
    misfitP: row.misfit_p,
    flags: fit.flags,
    ...describeFindings(fit, layout),
  };
}
