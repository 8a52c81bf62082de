import { type ReactElement, type ReactNode, useRef } from 'react';
import { openFiles } from './state/sources';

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
          openFiles([...(target.files ?? [])]);
          // So that choosing the same file again is noticed.
          target.value = '';
        }}
      />
    </>
  );
}
