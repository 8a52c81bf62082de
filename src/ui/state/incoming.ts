/** Whatever arrives from outside: dropped or chosen files and folders, links, and the last visit. */
import { kindOf } from '../../sharing/kinds';
import { adoptEstimator, estimatorFileFrom } from './estimators';
import { report } from './jobs';
import { watchForChanges } from './remember';
import { openFiles } from './sources';
import { useStore, warn } from './store';
import { lastVisit } from './visit';

// It brings the schemas, which the first screen does not need.
const restoring = (): Promise<typeof import('./restore')> => import('./restore');

const SHAPEFILE_PARTS = /\.(dbf|shx|prj|cpg|qix|sb[nx]|shp\.xml)$/i;

async function sort(files: File[]): Promise<void> {
  const kinds = await Promise.all(files.map(kindOf));
  const [analysis, estimator] = [
    files[kinds.indexOf('analysis')],
    files[kinds.indexOf('estimator')],
  ] as (File | undefined)[];
  const data = files.filter((_, i) => kinds[i] === 'data');
  const { waiting } = useStore.getState();
  if (analysis) return (await restoring()).openAnalysisFile(analysis, data);
  if (estimator && waiting?.need === 'estimator')
    return (await restoring()).offerFiles(waiting, [estimator]);
  const area = files[kinds.indexOf('area')] as File | undefined;
  if (area && data.every(({ name }) => SHAPEFILE_PARTS.test(name)))
    return (await import('./areas')).openArea(area, data);
  if (area) warn(`${area.name} is an area, so drop it again once the data are open.`);
  if (estimator) await adoptEstimator(await estimatorFileFrom(estimator));
  if (data.length > 0 && waiting && waiting.need !== 'estimator')
    return (await restoring()).offerFiles(waiting, data);
  openFiles(data);
}

export const receiveFiles = (files: File[]): void => void sort(files).catch(report);

const folders = (): Promise<typeof import('./folders')> => import('./folders');

export function receiveDrop({ items }: DataTransfer): void {
  // The items are gone once the event is over, so all are taken at once.
  const files = [...items].flatMap((item): File | Promise<File> | [] => {
    const entry = item.webkitGetAsEntry();
    return entry?.isDirectory
      ? folders().then(({ droppedFolder }) => droppedFolder(entry as FileSystemDirectoryEntry))
      : (item.getAsFile() ?? []);
  });
  Promise.all(files.map((file) => Promise.resolve(file))).then(receiveFiles, report);
}

/** One picker takes either files or a folder, never both. */
export function chooseFolder(): void {
  const input = document.createElement('input');
  input.type = 'file';
  input.webkitdirectory = true;
  input.onchange = (): void => {
    const files = [...(input.files ?? [])];
    if (files.length === 0) return;
    folders()
      .then(({ chosenFolder }) => chosenFolder(files))
      .then((folder) => receiveFiles([folder]), report);
  };
  input.click();
}

function followLink(): void {
  const fragment = location.hash.slice(1);
  if (fragment) restoring().then(({ openLink }) => openLink(fragment), report);
}

export function resume(scope: 'tab' | 'browser'): void {
  const visit = lastVisit(scope);
  if (!visit) return;
  Promise.all([restoring(), import('./storage')]).then(
    ([{ restoreFrom }, { loadVisit }]) => restoreFrom(() => loadVisit(visit.link)),
    report,
  );
}

export function start(): void {
  addEventListener('hashchange', followLink);
  if (location.hash.length > 1) followLink();
  else resume('tab');
  watchForChanges();
}
