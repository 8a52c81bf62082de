/** Fetches a data file whole or a Zarr store's metadata, for the page. */
import { downloaded } from '../../data/download';
import { Refusal } from '../../data/refusal';
import { storeOrFile } from '../../data/remote';
import type { CallOptions } from '../../workers/client';
import { remoteFile } from '../../workers/remote-file';

const nameOf = ({ pathname, host }: URL): string => pathname.split('/').findLast(Boolean) ?? host;

export async function download(address: string, options: CallOptions): Promise<File> {
  const url = URL.canParse(address.trim()) ? new URL(address.trim()) : undefined;
  if (!url || !/^https?:$/.test(url.protocol))
    throw new Refusal('An address must begin with https:// or http://.');
  const whole = async (): Promise<File> => new File([await downloaded(url, options)], nameOf(url));
  const found = await storeOrFile(url, whole, options.signal);
  return found instanceof File ? found : remoteFile(found, nameOf(new URL(found.address)));
}
