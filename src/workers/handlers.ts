/** What a handler gets besides its input. */
import type { EstimatorFile } from '../estimator/file';
import type { Checkpoint, Progress } from '../jobs/checkpoint';
import type { BackendChoice, BackendStatus } from './backend';
import type { Input, CallName, Output, Piece } from './protocol';

export interface CallContext {
  /** Aborted when the page cancels the call. */
  signal: AbortSignal;
  backend: BackendChoice;
  estimator?: EstimatorFile;
  checkpoint: Checkpoint;
  /** For work that never pauses, and is cancelled by ending the whole worker. */
  report: (progress: Progress) => void;
  onPiece: (piece: Piece) => void;
  onBackend: (status: BackendStatus) => void;
}

export type Handlers<Names extends CallName> = {
  [Name in Names]: (input: Input<Name>, call: CallContext) => Output<Name> | Promise<Output<Name>>;
};
