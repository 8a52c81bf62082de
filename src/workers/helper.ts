/** A helper in a browser. */
import { assist } from './assist';
import type { Order } from './pool';
import './wasm';

const receive = assist((report, transfer) => self.postMessage(report, { transfer }));
self.onmessage = ({ data }: MessageEvent<Order>): void => receive(data);
