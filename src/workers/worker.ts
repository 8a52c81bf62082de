/** The worker: answers the calls in protocol.ts, loading the code for each when it is first needed. */
import { answerer } from './answer';
import type { Handlers } from './handlers';
import type { CallName, DataCalls, FileCalls, Request } from './protocol';

const DATA: Record<keyof DataCalls, true> = { open: true, field: true, thresholds: true };
const FILES: Record<keyof FileCalls, true> = {
  identify: true,
  exportMap: true,
  exportLayers: true,
  exportEvents: true,
  readArea: true,
  saveAnalysis: true,
  readAnalysis: true,
};

async function handlersFor(name: CallName): Promise<Partial<Handlers<CallName>>> {
  if (name in DATA) return (await import('./data')).dataHandlers;
  if (name in FILES) return (await import('./files')).fileHandlers;
  return (await import('./analyses')).analysisHandlers;
}

const receive = answerer(
  { handlersFor, isImmediate: (name) => name in DATA || name in FILES },
  (reply) => self.postMessage(reply),
);
self.onmessage = ({ data }: MessageEvent<Request>): void => receive(data);
