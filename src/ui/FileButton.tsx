import { type ReactElement, type ReactNode, useRef } from 'react';
import { receiveFiles } from './state/incoming';

export function FileButton({
  className,
  children,
}: {
  className?: string;
  children: ReactNode;
}): ReactElement {
  const input = useRef<HTMLInputElement>(null);
  return (
    <>
      <button className={className} onClick={() => input.current?.click()}>
        {children}
      </button>
      <input
        ref={input}
        type="file"
        multiple
        hidden
        onChange={({ target }) => {
          receiveFiles([...(target.files ?? [])]);
          // So that choosing the same file again is noticed.
          target.value = '';
        }}
      />
    </>
  );
}
