/** Taking up an analysis from a link, a file or the browser's storage, and asking for what it lacks. */
import { CUSTOM } from '../../estimator/catalogue';
import type { FileIdentity } from '../../sharing/description';
import { readLink } from '../../sharing/link';
import type { Saved } from '../../sharing/saved';
import { identify } from './describe';
import { download } from './download';
import { estimatorFileFrom, readCustomEstimator } from './estimators';
import { fileClient, replaceClient, runJob } from './jobs';
import { asOnShow, exampleAddress, forgetLink, open, viewOn } from './sources';
import { type Source, useStore, type Waiting, warn } from './store';

const { getState: get, setState: set } = useStore;

const expectedFiles = ({ description: { data } }: Saved): FileIdentity[] =>
  'files' in data ? data.files : [];

const hashesOf = (identities: FileIdentity[]): string =>
  identities
    .map(({ sha256 }) => sha256)
    .sort()
    .join();

/** Shows saved results at once, without their data. */
function showResults(saved: Saved): void {
  const { description, results } = saved;
  if (!results) return;
  const { data, options, settings, comparison, seed, view } = description;
  const opened = {
    ...results.outline,
    variables: [results.outline.variable],
    advice: [],
    notableTime: 0,
  };
  const source: Source = {
    ...opened,
    typicalValues: [0, 1],
    provenance: data,
    files: [],
    options,
    hasData: false,
  };
  replaceClient(undefined);
  forgetLink();
  set({
    ...{ source, settings, comparison, seed, view: viewOn(source, view) },
    ...{ analysis: results.analysis, second: results.second, identities: expectedFiles(saved) },
    ...{ field: undefined, thresholds: undefined, opinions: results.opinions ?? [] },
  });
}

function wait(saved: Saved, need: Waiting['need'], offered?: File[]): void {
  set({ waiting: { saved, need, offered, quiet: Boolean(saved.results) && !offered } });
}

/** Saved results are kept only if the data are the same. */
function openWith(
  saved: Saved,
  phase: string,
  getFiles: (options: Parameters<typeof download>[1]) => Promise<File[]>,
): void {
  const { data, options } = saved.description;
  const start = { ...saved };
  open({
    phase,
    start,
    async find(jobOptions) {
      const files = await getFiles(jobOptions);
      const expected = expectedFiles(saved);
      const found = await identify(files);
      if (hashesOf(found) !== hashesOf(expected)) {
        start.results = undefined;
        warn('These are not the data that the analysis was made with, so its numbers will differ.');
        return { provenance: data, files, options };
      }
      // Names can decide the order and the dates of files.
      const named = files.map((file, i) => {
        const { name } = expected.find(({ sha256 }) => sha256 === found[i].sha256) ?? file;
        return expected.some(
          (identity) => identity.name === file.name && identity.sha256 === found[i].sha256,
        )
          ? file
          : new File([file], name);
      });
      return { provenance: data, files: named, options };
    },
  });
}

/** Never asks another host for anything: an address waits for the user's consent. */
async function restore(saved: Saved, files?: File[]): Promise<void> {
  const { data, settings, weights } = saved.description;
  if (saved.estimator) set({ estimator: await readCustomEstimator(saved.estimator) });
  else if (settings.prior === CUSTOM && get().estimator?.weights !== weights)
    return wait(saved, 'estimator');
  set({ waiting: undefined });
  showResults(saved);
  if (files) openWith(saved, 'Reading', () => Promise.resolve(files));
  else if (data.kind === 'simulation') openWith(saved, 'Simulating', () => Promise.resolve([]));
  else if (data.kind === 'example')
    openWith(saved, 'Downloading', async (options) => [
      await download(exampleAddress(data.files[0].name), options),
    ]);
  else wait(saved, data.kind === 'address' ? 'consent' : 'files');
}

export function restoreFrom(find: () => Promise<Saved & { files?: File[] }>): void {
  void runJob('Opening the analysis', async ({ signal }) => {
    const { files, ...saved } = await find();
    signal.throwIfAborted();
    await restore(saved, files);
  });
}

export const openLink = (fragment: string): void =>
  restoreFrom(async () => Promise.resolve({ description: readLink(fragment) }));

/** `data` are any files that were dropped along with it. */
export const openAnalysisFile = (file: File, data: File[]): void =>
  restoreFrom(async () => ({
    ...(await fileClient().call('readAnalysis', file)),
    ...(data.length > 0 && { files: data }),
  }));

export function consentToDownload({ saved }: Waiting): void {
  const { data } = saved.description;
  if (data.kind !== 'address') return;
  setAside();
  openWith(saved, 'Downloading', async (options) => [await download(data.address, options)]);
}

/** Goes on with `files` if they are the ones expected, or if the user insists. */
export function offerFiles({ saved, need }: Waiting, files: File[], insist: boolean = false): void {
  void runJob('Checking', async () => {
    if (need === 'estimator') {
      const estimator = await estimatorFileFrom(files[0]);
      const { weights, id } = await readCustomEstimator(estimator);
      if (!insist && weights !== saved.description.weights) return wait(saved, need, files);
      const settings = { ...saved.description.settings, ...id, prior: CUSTOM } as const;
      return restore({ ...saved, estimator, description: { ...saved.description, settings } });
    }
    const same = hashesOf(await identify(files)) === hashesOf(expectedFiles(saved));
    if (!insist && !same) return wait(saved, need, files);
    const { description, results } = asOnShow(saved);
    const data = same
      ? saved.description.data
      : { kind: 'files' as const, files: expectedFiles(saved) };
    setAside();
    openWith({ ...saved, results, description: { ...description, data } }, 'Reading', () =>
      Promise.resolve(files),
    );
  });
}

/** Stops asking. Where saved results are on show, the request stays beside them. */
export function setAside(): void {
  const { waiting } = get();
  set({ waiting: waiting?.saved.results && { ...waiting, offered: undefined, quiet: true } });
}
