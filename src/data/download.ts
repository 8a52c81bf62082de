/** Fetches a file whole, without a referrer or other hosts' cookies. */
import type { Progress } from '../jobs/checkpoint';
import { Refusal } from './refusal';

const MAX_BYTES = 2e9;

export interface Watch {
  signal?: AbortSignal;
  onProgress?: (progress: Progress) => void;
}

export async function downloaded(
  address: string | URL,
  { signal, onProgress }: Watch,
): Promise<Blob> {
  const fail = (reason: string): never => {
    signal?.throwIfAborted();
    throw new Refusal(`${String(address)} cannot be read: ${reason}.`);
  };
  const response = await fetch(address, { signal, referrerPolicy: 'no-referrer' }).catch(() =>
    fail(
      'its host cannot be reached or does not allow other sites to read its files (CORS), so download the file and open that',
    ),
  );
  const total = Number(response.headers.get('content-length'));
  const tooLarge = `it is over ${MAX_BYTES / 1e9} GB, so download it and open that`;
  if (!response.ok || total > MAX_BYTES) {
    await response.body?.cancel();
    fail(response.ok ? tooLarge : `its host answered with error ${response.status}`);
  }
  let done = 0;
  const counter = new TransformStream<Uint8Array, Uint8Array>({
    transform(chunk, controller): void {
      done += chunk.length;
      if (done > MAX_BYTES) fail(tooLarge);
      if (done <= total) onProgress?.({ phase: 'Downloading', done, total });
      controller.enqueue(chunk);
    },
  });
  return new Response(response.body?.pipeThrough(counter))
    .blob()
    .catch(() => fail(done > MAX_BYTES ? tooLarge : 'the download broke off, so try again'));
}
