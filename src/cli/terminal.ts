/** Results go to standard output as JSON lines; progress and messages go to standard error. */
import { printed } from '../api/printed';
import type { Checkpoint } from '../jobs/checkpoint';
import { formatDuration, withTimeLeft } from '../jobs/time-left';
import type { TrainingProgress } from '../training/store';

export function printResult(result: object, digits?: number): void {
  clearProgress();
  process.stdout.write(`${printed(result, digits)}\n`);
}

let lineOpen = false;
let lastShown = 0;
const timed = withTimeLeft();

function clearProgress(): void {
  if (lineOpen) process.stderr.write('\r\x1b[K');
  lineOpen = false;
}

/** Names and units come from files, and must not be able to steer the terminal. */
export function printMessage(message: string): void {
  clearProgress();
  process.stderr.write(`${message.replace(/\p{Cc}+/gu, ' ')}\n`);
}

/** One line that is rewritten in a terminal, and a line now and then in a log. */
export function showProgress(progress: TrainingProgress): void {
  const [{ phase, done, total, loss, secondsLeft }, { isTTY }] = [timed(progress), process.stderr];
  if (performance.now() - lastShown < (isTTY ? 200 : 5000)) return;
  lastShown = performance.now();
  const line = `${phase}${total > 0 ? `: ${total === 1 ? `${Math.round(100 * done)}%` : `${done} of ${total}`}` : ''}${loss === undefined ? '' : `, loss ${loss.toFixed(4)}`}${secondsLeft === undefined ? '' : `, ${formatDuration(secondsLeft)} left`}`;
  if (!isTTY) return printMessage(line);
  clearProgress();
  process.stderr.write(line);
  lineOpen = true;
}

export const watch: Checkpoint = (progress) => Promise.resolve(showProgress(progress));
