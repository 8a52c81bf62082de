import { createRoot } from 'react-dom/client';
import { applyTheme, storedTheme } from '../state/theme';
import '../styles/base.css';
import '../styles/bench.css';
import { BenchPage } from './BenchPage';

applyTheme(storedTheme());
const root = document.getElementById('root');
if (!root) throw new Error('bench.html has no #root element.');
createRoot(root).render(<BenchPage />);
