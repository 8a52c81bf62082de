/** Vite's list of licences leaves out what only workers load, so these plug-ins make the page's own. */
import { readdir, readFile } from 'node:fs/promises';
import { join } from 'node:path';
import type { Plugin } from 'vite';

const PACKAGE = /^\0?(.*\/node_modules\/(?:@[^/]+\/)?[^/]+)\//;
const NOTICE = /^(licen[cs]e|copying|notice)/i;

interface Manifest {
  name: string;
  version: string;
  license?: string;
}

async function entryFor(folder: string): Promise<string> {
  const read = (name: string): Promise<string> => readFile(join(folder, name), 'utf8');
  const { name, version, license } = JSON.parse(await read('package.json')) as Manifest;
  const files = await readdir(folder, { withFileTypes: true });
  const notices = files.filter((file) => file.isFile() && NOTICE.test(file.name));
  const texts = await Promise.all(notices.map((file) => read(file.name)));
  return [`## ${name} ${version}${license ? ` (${license})` : ''}`, ...texts].join('\n\n').trim();
}

/** Workers are bundled first, so the page's plug-in has heard of their packages when it writes. */
export function licences(fileName: string): { ofWorker: () => Plugin; ofPage: Plugin } {
  const folders = new Set<string>();
  const noting = (write: boolean): Plugin => ({
    name: 'licences',
    async generateBundle(_, bundle): Promise<void> {
      for (const output of Object.values(bundle))
        for (const id of output.type === 'chunk' ? output.moduleIds : []) {
          const folder = PACKAGE.exec(id)?.[1];
          if (folder) folders.add(folder);
        }
      if (!write) return;
      const entries = await Promise.all([...folders].sort().map(entryFor));
      const source = ['# Licences of the libraries in this page', ...entries].join('\n\n');
      this.emitFile({ type: 'asset', fileName, source: `${source}\n` });
    },
  });
  return { ofWorker: () => noting(false), ofPage: noting(true) };
}
