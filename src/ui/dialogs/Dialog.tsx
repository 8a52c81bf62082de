import { type ReactElement, type ReactNode, useId, useLayoutEffect, useRef } from 'react';

interface Props {
  title: string;
  closeLabel?: string;
  wide?: boolean;
  onClose: () => void;
  children: ReactNode;
}

export function Dialog({
  title,
  closeLabel = 'Close',
  wide,
  onClose,
  children,
}: Props): ReactElement {
  const dialog = useRef<HTMLDialogElement>(null);
  const heading = useId();
  useLayoutEffect(() => {
    const element = dialog.current;
    element?.showModal();
    // Closing it while it is still in the page gives the focus back.
    return (): void => element?.close();
  }, []);
  return (
    <dialog
      ref={dialog}
      className={wide ? 'wide' : undefined}
      aria-labelledby={heading}
      onCancel={onClose}
    >
      <div className="dialog-heading">
        <h2 id={heading}>{title}</h2>
        <button onClick={onClose}>{closeLabel}</button>
      </div>
      {children}
    </dialog>
  );
}
