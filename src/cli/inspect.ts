import { Command } from 'commander';
import { inspectData } from '../api/inspect';
import { contentsOf } from '../library/handles';
import { open } from '../library/node';
import { partFlags, withDataOptions } from './data-options';
import { numbersParser } from './options';
import { printResult, watch } from './terminal';

async function inspect(
  files: string[],
  { at }: { at?: number[] },
  command: Command,
): Promise<void> {
  const { data } = contentsOf(await open(files, partFlags(command)[0]));
  printResult(await inspectData(data, at, watch));
}

export const inspectCommand = withDataOptions(
  new Command('inspect')
    .description('say what the files hold, joined along time')
    .argument('<file...>')
    .option(
      '--at <x,y>',
      'also list the values at the site nearest this longitude and latitude',
      numbersParser(2, 2),
    ),
).action(inspect);
