/** The job-array script, on a Slurm of its own: one node, on loopback. */
import { execFileSync, spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { hostname, tmpdir } from 'node:os';
import { join } from 'node:path';
import { expect, test } from '@playwright/test';
import { lacking } from '../src/testing/needs';
import { tailmap } from './tailmap';

test.skip(
  lacking('Slurm', existsSync('/usr/sbin/slurmd')) || process.getuid() !== 0,
  'It needs Slurm, and root to run its node.',
);

const scratch = (name) => test.info().outputPath(name);

/** Its sockets need short paths. */
const settingsIn = (folder) => `ClusterName=test
SlurmctldHost=${hostname().split('.')[0]}(127.0.0.1)
SlurmctldPort=4319
SlurmdPort=4320
SlurmUser=root
AuthType=auth/none
CredType=cred/none
ProctrackType=proctrack/pgid
TaskPlugin=task/none
MpiDefault=none
CommunicationParameters=NoCtldInAddrAny,NoInAddrAny
SlurmdParameters=config_overrides
SchedulerParameters=batch_sched_delay=0,sched_interval=1
SelectType=select/cons_tres
StateSaveLocation=${scratch('state')}
SlurmdSpoolDir=${folder}
SlurmctldPidFile=${scratch('controller.pid')}
SlurmdPidFile=${scratch('node.pid')}
NodeName=only NodeAddr=127.0.0.1 NodeHostname=localhost CPUs=2 RealMemory=4000
PartitionName=all Nodes=only Default=YES State=UP
`;

test('with one task killed, the merge waits until the script is run again', async () => {
  const spool = mkdtempSync(join(tmpdir(), 'slurm-'));
  mkdirSync(scratch('state'));
  writeFileSync(scratch('slurm.conf'), settingsIn(spool));
  const env = { ...process.env, SLURM_CONF: scratch('slurm.conf'), MEMORY: '400', CORES: '1' };
  const run = (command, ...words) =>
    spawnSync(command, words, { env, encoding: 'utf8' }).stdout.trim();
  const daemons = [
    spawn('/usr/sbin/slurmctld', ['-D'], { env, stdio: 'ignore' }),
    spawn('/usr/sbin/slurmd', ['-D', '-N', 'only'], { env, stdio: 'ignore' }),
  ];
  const ended = daemons.map((daemon) => once(daemon, 'exit'));
  try {
    const [file, out] = ['the data.nc', 'the map.csv'].map(scratch);
    tailmap('bench', '--size', '100,96,100', '--write', file);
    tailmap('map', file, '--tau', 0.85, '--out', scratch('whole.csv'));
    await expect.poll(() => run('sinfo', '-h', '-o', '%t')).toBe('idle');
    const submit = () =>
      execFileSync('slurm/map.sh', ['3', out, file, '--tau', '0.85'], { env, encoding: 'utf8' });
    const drained = () => expect.poll(() => run('squeue', '-h'), { intervals: [200] }).toBe('');

    const [array] = /\d+/.exec(submit());
    await expect
      .poll(() => existsSync(`${out}.parts/2.nc.partial`), { intervals: [10] })
      .toBe(true);
    run('scancel', '--batch', '--signal=KILL', `${array}_2`);
    await drained();
    expect(['1.nc', '2.nc', '3.nc'].map((name) => existsSync(`${out}.parts/${name}`))).toEqual([
      true,
      false,
      true,
    ]);
    expect(existsSync(out)).toBe(false);

    submit();
    await drained();
    expect(readFileSync(out).equals(readFileSync(scratch('whole.csv')))).toBe(true);
    expect(readFileSync(`${out}.parts/1.log`, 'utf8').match(/"part"/g)).toHaveLength(1);
  } finally {
    for (const daemon of daemons) daemon.kill();
    await Promise.all(ended);
    rmSync(spool, { recursive: true, force: true });
  }
});
