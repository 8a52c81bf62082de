/** A Vite plug-in that compiles src/kernels/assembly: to WebAssembly as "virtual:kernels", and to WGSL as "virtual:shaders". */
import { createHash } from 'node:crypto';
import { mkdir, readdir, readFile, rename } from 'node:fs/promises';
import { join } from 'node:path';
import type { Plugin } from 'vite';

const [KERNELS, SHADERS] = ['virtual:kernels', 'virtual:shaders'];
const FOLDER = 'src/kernels/assembly';
const CACHE = 'node_modules/.cache/tailmap';
/** With --debug, profiles name the functions. The warning is of vectors in exports, which no host calls. */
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
  '--disableWarning',
  '112',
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
  resolveId: (id) => ([KERNELS, SHADERS].includes(id) ? `\0${id}` : undefined),
  async load(id): Promise<string | undefined> {
    if (id !== `\0${KERNELS}` && id !== `\0${SHADERS}`) return undefined;
    const sources = [...(await readdir(FOLDER, { recursive: true })), '../layout.ts']
      .filter((name) => /\.\w+$/.test(name))
      .map((name) => join(FOLDER, name));
    for (const source of sources) this.addWatchFile(source);
    if (id === `\0${SHADERS}`) {
      const { shadersIn } = await import('./shaders.ts');
      return `export default ${JSON.stringify(shadersIn(join(FOLDER, 'portable')))};`;
    }
    const binary = latest.then(() => compiled(sources));
    latest = binary.catch(() => undefined);
    return `export default '${(await binary).toString('base64')}';`;
  },
});
