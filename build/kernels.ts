/** A Vite plug-in that compiles src/kernels/assembly, and offers the WebAssembly as "virtual:kernels". */
import { createHash } from 'node:crypto';
import { mkdir, readdir, readFile, rename } from 'node:fs/promises';
import { join } from 'node:path';
import type { Plugin } from 'vite';

const NAME = 'virtual:kernels';
const FOLDER = 'src/kernels/assembly';
const CACHE = 'node_modules/.cache/tailmap';
/** With --debug, profiles name the functions. */
const FLAGS = [
  '-O3',
  '--noAssert',
  '--enable',
  'simd',
  '--runtime',
  'stub',
  '--use',
  'abort=',
  '--debug',
];

/** Compiling takes seconds, and every bundle and test run asks for it. */
async function compiled(sources: string[]): Promise<Buffer> {
  const hash = createHash('sha256').update(FLAGS.join());
  for (const source of sources) hash.update(await readFile(source));
  const path = join(CACHE, `${hash.digest('hex').slice(0, 16)}.wasm`);
  return readFile(path).catch(async () => {
    const { main } = await import('assemblyscript/asc');
    const partial = `${path}.${process.pid}`;
    await mkdir(CACHE, { recursive: true });
    const { error, stderr } = await main([
      join(FOLDER, 'index.ts'),
      '--outFile',
      partial,
      ...FLAGS,
    ]);
    if (error) throw new Error(`The kernels do not compile:\n${stderr.toString()}`);
    await rename(partial, path);
    return readFile(path);
  });
}

/** Bundles are made at the same time, and would otherwise each compile into the same file. */
let latest: Promise<unknown> = Promise.resolve();

export const kernels = (): Plugin => ({
  name: 'kernels',
  resolveId: (id) => (id === NAME ? `\0${NAME}` : undefined),
  async load(id): Promise<string | undefined> {
    if (id !== `\0${NAME}`) return undefined;
    const sources = (await readdir(FOLDER)).map((name) => join(FOLDER, name));
    for (const source of sources) this.addWatchFile(source);
    const binary = latest.then(() => compiled(sources));
    latest = binary.catch(() => undefined);
    return `export default '${(await binary).toString('base64')}';`;
  },
});
