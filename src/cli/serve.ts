import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { fileURLToPath } from 'node:url';
import { Command } from 'commander';
import sirv from 'sirv';
import { Refusal, requireWhole } from '../data/refusal';
import { CONTENT_POLICY } from './content-policy';
import { fileRefusal } from './files';
import { parseNumber } from './options';
import { printMessage, printResult } from './terminal';

// This file is two folders deep, in src/cli and in dist/cli alike.
const APP_FOLDER = fileURLToPath(new URL('../../dist/app/', import.meta.url));

/** Always the same, since a browser keeps the last analysis by address. */
const DEFAULT_PORT = 4747;

function openBrowser(url: string): void {
  const openers: Partial<Record<string, string>> = { darwin: 'open', win32: 'explorer' };
  spawn(openers[process.platform] ?? 'xdg-open', [url], { stdio: 'ignore', detached: true })
    .on('error', () => printMessage('No browser could be started, so open that address yourself.'))
    .unref();
}

function appFiles(): ReturnType<typeof sirv> {
  try {
    return sirv(APP_FOLDER, {
      etag: true,
      setHeaders: (response) =>
        response
          .setHeader('Content-Security-Policy', CONTENT_POLICY)
          .setHeader('Cache-Control', 'no-cache'),
    });
  } catch (error) {
    throw fileRefusal(APP_FOLDER, 'read', error);
  }
}

async function serve({ port, open }: { port: number; open: boolean }): Promise<void> {
  requireWhole('The port', port, 0, 65535);
  const server = createServer(appFiles()).listen(port, '127.0.0.1');
  await once(server, 'listening').catch((cause: unknown) => {
    const taken = (cause as NodeJS.ErrnoException).code === 'EADDRINUSE';
    throw new Refusal(
      `Port ${port} is ${taken ? 'in use' : 'not allowed'}, so choose another with --port.`,
      { cause },
    );
  });
  const url = `http://127.0.0.1:${(server.address() as AddressInfo).port}/`;
  printResult({ url });
  printMessage(`Tailmap is at ${url}, for this computer only. Ctrl+C stops it.`);
  if (open && process.stdout.isTTY) openBrowser(url);
}

export const serveCommand = new Command('serve')
  .description('open the app in a browser, served from this computer')
  .option('--port <number>', 'the port, or 0 for any free one', parseNumber, DEFAULT_PORT)
  .option('--no-open', 'only print the address')
  .action(serve);
