/** Hands the records of a few sites to a method that fits them together. */
import { siteCount, sitesOf } from '../data/dataset';
import { takeSites } from '../data/fields';
import { distanceBetween, type Points } from '../data/points';
import { Refusal } from '../data/refusal';
import { planarPoints } from '../data/stations';
import { pairsAmong, blurNotes } from '../methods/joint-parts';
import type { Findings, FitRequest, Method, Runner } from '../methods/method';
import { JOINT_MODELS, type JointModel } from '../multivariate/names';
import { blockMaxima, frechetByRanks, type Rows } from '../multivariate/sample';
import { periodOf } from '../results/settings';
import type { Placing } from './analyser';
import type { Data } from './data';
import { placeText } from './site';

function requireSites(
  { dataset }: Data,
  { name }: Method,
  [fewest, most]: number[],
  chosen?: number[],
): number[] {
  const count = siteCount(dataset);
  const sites = chosen ?? (count <= most ? [...Array(count).keys()] : undefined);
  if (sites?.some((site) => !(Number.isInteger(site) && site >= 0 && site < count)))
    throw new Refusal('The chosen sites are not among these data.');
  if (sites && new Set(sites).size < sites.length)
    throw new Refusal('One site is chosen twice (--stations, --cells).');
  if (sites && sites.length >= fewest && sites.length <= most) return sites;
  const [wanted, flag] = [
    fewest < most ? `${fewest} to ${most}` : most,
    'grid' in dataset ? '--cells' : '--stations',
  ];
  throw new Refusal(
    `${name} takes ${wanted} sites, and ${chosen ? `${chosen.length} are chosen` : `the data have ${count}`}, so choose ${wanted} (${flag}).`,
  );
}

function pointsOf({ dataset }: Data, sites: number[]): Points | undefined {
  const { positionOf, geographic, unit } = sitesOf(dataset);
  const [x, y] = [0, 1].map((axis) => Float64Array.from(sites, (site) => positionOf(site)[axis]));
  if (![...x, ...y].every(Number.isFinite)) return undefined;
  return planarPoints({ ids: [], x, y, geographic, unit }, [...sites.keys()]);
}

function requireApart(points: Points, names: string[]): void {
  const twins = pairsAmong(names.length).find(([i, j]) => distanceBetween(points, i, j) < 1e-9);
  if (twins)
    throw new Refusal(
      `${names[twins[0]]} and ${names[twins[1]]} are at one place, which a spatial model cannot fit, so leave one out.`,
    );
}

function completeRows(
  { times, values }: Rows,
  what: string,
  names: string[],
  fewest: number,
): Rows & { notes: string[] } {
  const kept = [...values.keys()].filter((row) => values[row].every(Number.isFinite));
  const gaps = names.map((_, site) => values.filter((row) => !Number.isFinite(row[site])).length);
  const worst = `${names[gaps.indexOf(Math.max(...gaps))]} lacks ${Math.max(...gaps)}`;
  const lost = values.length - kept.length;
  if (kept.length < fewest)
    throw new Refusal(
      `This needs ${fewest} ${what} at which every site has a value, and there are ${kept.length}${lost > 0 ? ` of ${values.length}: ${worst}` : ''}.`,
    );
  const constant = names.find((_, site) =>
    kept.every((row) => values[row][site] === values[kept[0]][site]),
  );
  if (constant !== undefined)
    throw new Refusal(`The ${what} at ${constant} are all equal, so leave it out.`);
  return {
    times: kept.map((row) => times[row]),
    values: kept.map((row) => values[row]),
    notes:
      lost > 0
        ? [
            `${lost} of ${values.length} ${what} are left out, because a site has no value there: ${worst}.`,
          ]
        : [],
  };
}

function asFrechet(values: Float64Array[]): Float64Array[] {
  if (values.every((row) => row.every((value) => value > 0))) return values;
  throw new Refusal(
    'Unit Fréchet values are above 0, and these are not, so rank them instead (--margins).',
  );
}

export async function runJointly(
  data: Data,
  method: Method & Required<Pick<Method, 'joint'>>,
  onJoint: Required<Runner>['onJoint'],
  request: FitRequest,
  chosen: number[] | undefined,
): Promise<[Findings, Placing]> {
  const [all, sites] = [
    sitesOf(data.dataset),
    requireSites(data, method, method.joint.sites, chosen),
  ];
  const names = sites.map((site) => all.idOf?.(site) ?? placeText(all, site));
  const [{ fields, times }, { options }] = [periodOf(data.dataset, request.settings), request];
  const record = takeSites(fields, sites).values;
  const rows = {
    times,
    values: times.map((_, t) =>
      Float64Array.from(record.subarray(t * sites.length, (t + 1) * sites.length)),
    ),
  };
  const taken =
    'block' in method.options
      ? blockMaxima(rows, options)
      : { ...rows, what: 'time steps', notes: [] };
  const { notes, ...complete } = completeRows(taken, taken.what, names, method.joint.fewestRows);
  const points = pointsOf(data, sites);
  if (points && JOINT_MODELS[(options.model ?? 'logistic') as JointModel].spatial)
    requireApart(points, names);
  const frechet = (options.margins === 'frechet' ? asFrechet : frechetByRanks)(complete.values);

  const { fitted, ...findings } = await onJoint(
    { ...complete, sites, names, frechet, points },
    request,
  );
  if ('block' in method.options && options.margins === 'ranks') notes.push(...blurNotes(frechet));
  const joint = { sites, fitted, used: `${frechet.length} ${taken.what}` };
  return [
    { ...findings, joint, flags: [], notes: [...taken.notes, ...notes, ...findings.notes] },
    { chi: {} },
  ];
}
