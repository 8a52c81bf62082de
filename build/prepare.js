/** Builds when npm packs the package or installs it from git. */
import { execSync } from 'node:child_process';
import { existsSync } from 'node:fs';
import process from 'node:process';

// Standard output belongs to npm, which may be printing JSON.
const run = (command) => execSync(command, { stdio: ['ignore', 2, 2] });

if (!process.env.TAILMAP_BUILT) {
  // For a global install from git, npm leaves out the tools that the build needs.
  if (!existsSync('node_modules/vite')) run('npm ci --global=false --include=dev --ignore-scripts');
  run('npm run build');
}
