import { type ReactElement, useState } from 'react';
import { FileButton } from './FileButton';
import { chooseFolder } from './state/incoming';
import { closeAndForget } from './state/remember';
import { openExample, simulateDefault } from './state/sources';
import { useStore } from './state/store';
import { chooseTheme, storedTheme, type Theme, THEMES } from './state/theme';

const THEME_LABELS: Record<Theme, string> = { system: 'Auto', light: 'Light', dark: 'Dark' };

function ThemeChoice(): ReactElement {
  const [initial] = useState(storedTheme);
  return (
    <select
      aria-label="Theme"
      defaultValue={initial}
      onChange={({ target }) => chooseTheme(THEMES[target.selectedIndex])}
    >
      {THEMES.map((theme) => (
        <option key={theme} value={theme}>
          {THEME_LABELS[theme]} theme
        </option>
      ))}
    </select>
  );
}

export function Header(): ReactElement {
  const isOpen = useStore(({ source }) => Boolean(source));
  return (
    <header>
      <span className="brand">
        <img src="icon.svg" alt="" /> Tailmap
      </span>
      {isOpen && (
        <div className="header-actions">
          <FileButton>Open file</FileButton>
          <button className="wide-only" onClick={chooseFolder}>
            Open folder
          </button>
          <button onClick={openExample}>Example</button>
          <button onClick={simulateDefault}>Simulator</button>
          <button
            title="Also removes it from this browser’s storage"
            onClick={() => void closeAndForget()}
          >
            Close analysis
          </button>
        </div>
      )}
      <div className="header-actions last">
        <ThemeChoice />
        {isOpen && <button onClick={() => useStore.setState({ dialog: 'link' })}>Copy link</button>}
        {isOpen && (
          <button className="primary" onClick={() => useStore.setState({ dialog: 'export' })}>
            Export
          </button>
        )}
      </div>
    </header>
  );
}
