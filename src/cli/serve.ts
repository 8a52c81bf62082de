import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { access } from 'node:fs/promises';
import { createServer, type RequestListener } from 'node:http';
import type { AddressInfo } from 'node:net';
import { fileURLToPath } from 'node:url';
import { Command } from 'commander';
import type Send from 'send';
import { Refusal, requireWhole } from '../data/refusal';
import { fileRefusal } from '../node/files';
import { CONTENT_POLICY } from './content-policy';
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

/** A bad range or a missing file gets its status code, and a read that fails halfway ends only its response. */
const answerWith =
  (send: typeof Send): RequestListener =>
  (request, response) => {
    response
      .setHeader('Content-Security-Policy', CONTENT_POLICY)
      .setHeader('Cache-Control', 'no-cache');
    if (request.method !== 'GET' && request.method !== 'HEAD')
      return void response.writeHead(405, { Allow: 'GET, HEAD' }).end();
    send(request, (request.url ?? '/').split('?')[0], { root: APP_FOLDER })
      .on(
        'error',
        ({ status = 500, headers }: { status?: number; headers?: Record<string, string> }) => {
          if (response.headersSent) return void response.destroy();
          response.removeHeader('Content-Range');
          // A path outside the app is as absent as any other.
          response
            .writeHead(status === 403 ? 404 : status, { ...headers, 'Content-Length': 0 })
            .end();
        },
      )
      .pipe(response);
  };

async function serve({ port, open }: { port: number; open: boolean }): Promise<void> {
  requireWhole('The port', port, 0, 65535, 'port');
  await access(APP_FOLDER).catch((error: unknown) => {
    throw fileRefusal(APP_FOLDER, 'read', error);
  });
  const { default: send } = await import('send');
  const server = createServer(answerWith(send)).listen(port, '127.0.0.1');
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
