/** A helper thread in Node. */
import { parentPort } from 'node:worker_threads';
import { assist } from '../workers/assist';

parentPort?.on(
  'message',
  assist((report, transfer) => parentPort?.postMessage(report, transfer)),
);
