import { type ReactElement, useState } from 'react';
import { openAddress } from '../state/sources';

export function AddressForm(): ReactElement {
  const [address, setAddress] = useState('');
  return (
    <form
      className="address"
      onSubmit={(event) => {
        event.preventDefault();
        openAddress(address);
      }}
    >
      <input
        type="text"
        inputMode="url"
        aria-label="Address of a data file"
        placeholder="Or the address of a file or a Zarr store: https://…"
        value={address}
        onChange={(event) => setAddress(event.target.value)}
      />
      <button disabled={!address.trim()}>Open</button>
    </form>
  );
}
