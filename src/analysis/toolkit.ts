/** The trained networks that an analysis needs, loaded on demand and kept. */
import { type EstimatorId, nameOf, requireInCatalogue } from '../estimator/catalogue';
import { classOf, type Diagnostics } from '../estimator/diagnostics';
import type { Estimator } from '../estimator/estimator';
import { readDiagnostics, readEstimator } from '../estimator/weights';

export interface Toolkit {
  estimator: Estimator;
  /** Absent where the classifier does not serve the estimator, or is not wanted. */
  diagnostics?: Diagnostics;
}

export type ToolkitLoader = (id: EstimatorId) => Promise<Toolkit>;

export const DIAGNOSTICS_NAME = 'diagnostics';

/** `readText` gives the content of a file in models/. */
export function toolkitLoader(readText: (file: string) => Promise<string>): ToolkitLoader {
  function remembered<Content>(
    parse: (file: string, text: string) => Content,
  ): (name: string) => Promise<Content> {
    const loaded = new Map<string, Content>();
    return async (name) => {
      const content = loaded.get(name) ?? parse(`${name}.json`, await readText(`${name}.json`));
      loaded.set(name, content);
      return content;
    };
  }
  const [loadEstimator, loadDiagnostics] = [remembered(readEstimator), remembered(readDiagnostics)];
  return async (id) => {
    requireInCatalogue(id);
    const [estimator, diagnostics] = await Promise.all([
      loadEstimator(nameOf(id)),
      classOf(id) && loadDiagnostics(DIAGNOSTICS_NAME),
    ]);
    return { estimator, diagnostics };
  };
}
