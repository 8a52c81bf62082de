/** A user's program, the same in Node and in a browser. */
import { fit, map, open, Refusal, simulate } from 'tailmap';

const { AbortController, File } = globalThis;

/** `bytes` are those of small.nc, which is also at that path or address. */
export async function analyse(bytes) {
  const [data, negated] = await Promise.all([
    open('small.nc'),
    open(new File([bytes], 'small.nc'), { lowerTail: true }),
  ]);
  const controller = new AbortController();
  const stop = () => controller.abort(new Error('stopped'));
  const refused = (error) => error instanceof Refusal && error.message;
  const [fitted, blocks, mapped, simulated, ...refusals] = await Promise.all([
    fit(negated, { tau: 0.85 }),
    fit(data, { method: 'blocks', returnPeriod: 50 }),
    map(data, { window: 4 }),
    fit(await simulate({ model: 'brown-resnick', width: 8, height: 6 })),
    fit(await open(bytes), { method: 'truncated', tau: 1.5 }).catch(refused),
    map(data, { windw: 4 }).catch(refused),
    fit(data, {
      method: 'abc',
      budget: 1e7,
      signal: controller.signal,
      onProgress: ({ done }) => done > 20 && stop(),
    }).catch(({ message }) => message),
  ]);
  return {
    fit: fitted,
    blocks,
    map: mapped,
    csv: await mapped.toBlob('csv').text(),
    simulated,
    refusals,
  };
}
