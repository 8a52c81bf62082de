#!/usr/bin/env node
/** The command line: a thin shell over the library. */
import { Command } from 'commander';
import { description, version } from '../../package.json';
import { sentenceFor } from '../data/refusal';
import { assessCommand } from './assess';
import { benchCommand } from './bench';
import { compareCommand } from './compare';
import { eventsCommand } from './events';
import { fitCommand } from './fit';
import { inspectCommand } from './inspect';
import { levelsCommand } from './levels';
import { mapCommand } from './map';
import { mergeCommand } from './merge';
import { predictCommand, scoreCommand } from './predict';
import { riskCommand } from './risk';
import { serveCommand } from './serve';
import { simulateCommand } from './simulate';
import { printMessage } from './terminal';
import { trainCommand } from './train';
import { trainOwnCommand } from './train-own';

const program = new Command('tailmap').description(description).version(version);
for (const command of [
  inspectCommand,
  fitCommand,
  mapCommand,
  mergeCommand,
  levelsCommand,
  riskCommand,
  eventsCommand,
  compareCommand,
  predictCommand,
  scoreCommand,
  simulateCommand,
  trainCommand,
  trainOwnCommand,
  assessCommand,
  benchCommand,
  serveCommand,
]) {
  program.addCommand(command);
}

// A reader such as `head` may close the pipe once it has enough.
process.stdout.on('error', (error: NodeJS.ErrnoException) =>
  process.exit(error.code === 'EPIPE' ? 0 : 1),
);

try {
  await program.parseAsync();
} catch (error) {
  printMessage(sentenceFor(error));
  process.exitCode = 1;
}
