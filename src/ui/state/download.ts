/** Fetches a data file whole or a Zarr store's metadata, without cookies or a referrer for other hosts. */
import { Refusal } from '../../data/refusal';
import { MAX_DOWNLOAD_BYTES, storeOrFile } from '../../data/remote';
import type { CallOptions } from '../../workers/client';
import { remoteFile } from '../../workers/remote-file';

const nameOf = ({ pathname, host }: URL): string => pathname.split('/').findLast(Boolean) ?? host;

async function wholeFile(url: URL, { signal, onProgress }: CallOptions): Promise<File> {
  const failing = (reason: string) => (): never => {
    signal?.throwIfAborted();
    throw new Refusal(reason);
  };
  const response = await fetch(url, { signal, referrerPolicy: 'no-referrer' }).catch(
    failing(
      `${url.host} cannot be reached or does not allow other sites to read its files (CORS), so download the file and drop it here.`,
    ),
  );
  if (!response.ok)
    throw new Refusal(`${url.host} answered with error ${response.status}, so check the address.`);

  const total = Number(response.headers.get('content-length'));
  const tooLarge = `The file is over ${MAX_DOWNLOAD_BYTES / 1e9} GB, so download it and drop it here.`;
  if (total > MAX_DOWNLOAD_BYTES) {
    await response.body?.cancel();
    throw new Refusal(tooLarge);
  }
  let done = 0;
  const counter = new TransformStream<Uint8Array, Uint8Array>({
    transform(chunk, controller): void {
      done += chunk.length;
      if (done > MAX_DOWNLOAD_BYTES) throw new Refusal(tooLarge);
      if (done <= total) onProgress?.({ phase: 'Downloading', done, total });
      controller.enqueue(chunk);
    },
  });
  const blob = await new Response(response.body?.pipeThrough(counter))
    .blob()
    .catch(() =>
      failing(
        done > MAX_DOWNLOAD_BYTES
          ? tooLarge
          : `The download from ${url.host} broke off, so try again.`,
      )(),
    );
  return new File([blob], nameOf(url));
}

export async function download(address: string, options: CallOptions): Promise<File> {
  const url = URL.canParse(address.trim()) ? new URL(address.trim()) : undefined;
  if (!url || !/^https?:$/.test(url.protocol))
    throw new Refusal('An address must begin with https:// or http://.');
  const found = await storeOrFile(url, () => wholeFile(url, options), options.signal);
  return found instanceof File ? found : remoteFile(found, nameOf(new URL(found.address)));
}
