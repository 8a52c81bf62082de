import {
  Component,
  type DragEvent,
  lazy,
  type ReactElement,
  type ReactNode,
  Suspense,
  useState,
} from 'react';
import { FileButton } from './FileButton';
import { QuestionDialog } from './forms/QuestionDialog';
import { Notices } from './Notices';
import { Start } from './Start';
import { openExample, openFiles, simulateDefault } from './state/sources';
import { useStore } from './state/store';

// It brings deck.gl, which the first screen does not need.
const Workspace = lazy(async () => ({ default: (await import('./Workspace')).Workspace }));

class Boundary extends Component<{ children: ReactNode }, { failed: boolean }> {
  override state = { failed: false };

  static getDerivedStateFromError(): { failed: boolean } {
    return { failed: true };
  }

  override render(): ReactNode {
    if (!this.state.failed) return this.props.children;
    return (
      <p role="alert" className="start">
        The map could not be shown, so check the connection and reload the page.
      </p>
    );
  }
}

const carriesFiles = (event: DragEvent): boolean => event.dataTransfer.types.includes('Files');

export function App(): ReactElement {
  const source = useStore((state) => state.source);
  const asking = useStore((state) => state.asking);
  const [dragging, setDragging] = useState(false);
  const over = (event: DragEvent): void => {
    if (!carriesFiles(event)) return;
    event.preventDefault();
    setDragging(true);
  };
  const drop = (event: DragEvent): void => {
    if (!carriesFiles(event)) return;
    event.preventDefault();
    setDragging(false);
    openFiles([...event.dataTransfer.files]);
  };
  return (
    <div className="app" onDragOver={over} onDrop={drop}>
      <header>
        <span className="brand">
          <img src="icon.svg" alt="" /> Tailmap
        </span>
        {source && (
          <div className="header-actions">
            <FileButton>Open file</FileButton>
            <button onClick={openExample}>Example</button>
            <button onClick={simulateDefault}>Simulator</button>
          </div>
        )}
      </header>
      <Boundary>
        <Suspense>{source ? <Workspace source={source} /> : <Start />}</Suspense>
      </Boundary>
      {asking && <QuestionDialog key={asking.message} asking={asking} />}
      <Notices />
      {dragging && (
        <div className="drop-veil" onDragLeave={() => setDragging(false)}>
          Drop to open. Files stay on this computer.
        </div>
      )}
    </div>
  );
}
