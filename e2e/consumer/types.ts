import { fit, type FitReport, map, open, simulate } from 'tailmap';

const data = await open(['a.nc', new Uint8Array(0)], { box: [0, 1, 2, 3], blockMaxima: 'year' });
const report: FitReport = await fit(data, { method: 'bayes', adjustment: 'none', draws: 500 });
const { columns } = await map(await simulate({ model: 't-copula', lambda: 30 }), { window: 8 });
export const numbers: (number | undefined)[] = [
  report.estimate.lambda,
  report.chi.estimate,
  columns.chi?.[0],
];

// @ts-expect-error There is no such method.
await fit(data, { method: 'guess' });
// @ts-expect-error That is not among its choices.
await fit(data, { adjustment: 'some' });
// @ts-expect-error A map has no draws.
await map(data, { draws: 500 });
