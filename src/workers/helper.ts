/** A helper in a browser. */
import { assist } from './assist';
import type { Assignment } from './pool';
import './wasm';

const receive = assist((report, transfer) => self.postMessage(report, { transfer }));
self.onmessage = ({ data }: MessageEvent<Assignment>): void => receive(data);
