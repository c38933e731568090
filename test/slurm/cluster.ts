/** A one-node Slurm on loopback, with its own munge, that lives in a temporary folder. */
import { execFileSync, spawn, spawnSync } from 'node:child_process';
import { randomBytes } from 'node:crypto';
import { chmodSync, existsSync, mkdirSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:net';
import { hostname, userInfo } from 'node:os';
import { join } from 'node:path';
import { until } from '../support/programs.js';

async function freePorts(count) {
  const servers = Array.from({ length: count }, () => createServer());
  await Promise.all(servers.map((server) => new Promise((resolve) => server.listen(0, '127.0.0.1', resolve))));
  const ports = servers.map((server) => server.address().port);
  await Promise.all(servers.map((server) => new Promise((resolve) => server.close(resolve))));
  return ports;
}

export async function startCluster(folder) {
  const path = (name) => join(folder, name);
  const [[controller, node], { username }, host] = [await freePorts(2), userInfo(), hostname().split('.')[0]];
  chmodSync(folder, 0o755);
  for (const name of ['state', 'spool']) mkdirSync(path(name));
  writeFileSync(path('munge.key'), randomBytes(128), { mode: 0o600 });
  writeFileSync(
    path('slurm.conf'),
    `ClusterName=test
SlurmctldHost=${host}(127.0.0.1)
SlurmctldPort=${controller}
SlurmdPort=${node}
CommunicationParameters=NoCtldInAddrAny,NoInAddrAny
SlurmUser=${username}
SlurmdUser=${username}
AuthType=auth/munge
AuthInfo=socket=${path('munge.socket')}
StateSaveLocation=${path('state')}
SlurmdSpoolDir=${path('spool')}
SlurmctldPidFile=${path('slurmctld.pid')}
SlurmdPidFile=${path('slurmd.pid')}
SlurmctldLogFile=${path('slurmctld.log')}
SlurmdLogFile=${path('slurmd.log')}
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
MpiDefault=none
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU
SchedulerParameters=batch_sched_delay=0,sched_interval=1
SlurmdParameters=config_overrides
ReturnToService=2
MailProg=/bin/true
NodeName=${host} NodeAddr=127.0.0.1 CPUs=2 RealMemory=4096
PartitionName=main Nodes=ALL Default=YES State=UP
`,
  );
  const env = { ...process.env, SLURM_CONF: path('slurm.conf'), PATH: `${process.env.PATH}:/usr/sbin` };
  const daemons = [];
  const daemon = (...words) => daemons.push(spawn(words[0], words.slice(1), { env, stdio: 'ignore' }));
  const stop = () => {
    spawnSync('scancel', ['--user', username], { env, timeout: 5000 });
    for (const child of daemons) child.kill('SIGKILL');
  };
  try {
    const files = ['socket', 'key-file', 'pid-file', 'seed-file', 'log-file'].map(
      (name) => `--${name}=${path(`munge.${name.replace('-file', '')}`)}`,
    );
    daemon('munged', '--foreground', '--force', ...files);
    await until(() => existsSync(path('munge.socket')));
    daemon('slurmctld', '-D');
    daemon('slurmd', '-D');
    await until(() => spawnSync('sinfo', ['-h', '-o', '%t'], { env, encoding: 'utf8' }).stdout.trim() === 'idle');
  } catch (error) {
    stop();
    throw error;
  }
  return { env, stop, ask: (command, ...words) => execFileSync(command, words, { env, encoding: 'utf8' }).trim() };
}
