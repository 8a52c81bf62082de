/** A Zarr store on a server, as the file that stands for it on the page: its address and metadata. */
import type { RemoteStore } from '../data/remote';

/** No file from outside can have this type, so none can make the page ask another host. */
const TYPE = 'application/x.tailmap-zarr-address';

export const remoteFile = ({ address, metadata }: RemoteStore, name: string): File =>
  new File([address, '\n', metadata.slice()], name, { type: TYPE });

/** Such a file holds no data, so it is neither stored nor saved with an analysis. */
export const isRemoteFile = ({ type }: File): boolean => type === TYPE;
