/** A Slurm of one node that lives in a temporary folder, with its own key, socket and ports on loopback. */
import { spawn, spawnSync } from 'node:child_process';
import { randomBytes } from 'node:crypto';
import { once } from 'node:events';
import { chmodSync, existsSync, mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:net';
import { tmpdir, userInfo } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { DAEMON_PATH, NAME_WRAPPER } from './programs';

/** Those of another cluster must not steer a test. */
export const withoutSlurmVariables = () =>
  Object.fromEntries(
    Object.entries(process.env).filter(([name]) => !/^(SLURM|SBATCH|SQUEUE|SCANCEL|SINFO)_/.test(name)),
  );

export async function until(what: string, isThere: () => unknown) {
  for (let tries = 0; !isThere(); tries++) {
    if (tries > 750) throw new Error(`Gave up waiting for ${what}.`);
    await sleep(200);
  }
}

async function freePorts() {
  const servers = [0, 1].map(() => createServer().listen(0, '127.0.0.1'));
  await Promise.all(servers.map((server) => once(server, 'listening')));
  const ports = servers.map((server) => (server.address() as { port: number }).port);
  await Promise.all(servers.map((server) => once(server.close(), 'close')));
  return ports;
}

/** The addresses on which a port is open, as Linux lists them. */
function listenersOn(port: number) {
  return ['/proc/net/tcp', '/proc/net/tcp6']
    .filter(existsSync)
    .flatMap((table) => readFileSync(table, 'utf8').trim().split('\n').slice(1))
    .map((line) => line.trim().split(/\s+/))
    .filter(([, local, , state]) => state === '0A' && parseInt(local.split(':')[1], 16) === port)
    .map(([, local]) => local.split(':')[0]);
}

const configuration = (folder: string, user: string, [controller, node]: number[]) => `
ClusterName=test
SlurmctldHost=localhost(127.0.0.1)
SlurmctldPort=${controller}
SlurmdPort=${node}
CommunicationParameters=NoCtldInAddrAny,NoInAddrAny
SlurmUser=${user}
SlurmdUser=${user}
AuthInfo=socket=${folder}/munge.socket
StateSaveLocation=${folder}/state
SlurmdSpoolDir=${folder}/spool
SlurmctldPidFile=${folder}/slurmctld.pid
SlurmdPidFile=${folder}/slurmd.pid
SlurmctldLogFile=${folder}/slurmctld.log
SlurmdLogFile=${folder}/slurmd.log
PlugStackConfig=${folder}/plugstack.conf
MailProg=/bin/true
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
MpiDefault=none
JobAcctGatherType=jobacct_gather/linux
JobAcctGatherFrequency=task=1
JobAcctGatherParams=OverMemoryKill
SelectType=select/cons_tres
SelectTypeParameters=CR_Core_Memory
SchedulerParameters=batch_sched_delay=0,sched_interval=1,sched_min_interval=0
SlurmdParameters=config_overrides
MessageTimeout=60
MaxArraySize=3
NodeName=localhost NodeAddr=127.0.0.1 CPUs=2 RealMemory=4000
PartitionName=main Nodes=localhost Default=YES MaxTime=2-00:00:00
PartitionName=brief Nodes=localhost MaxTime=2
`;

export async function startSlurm() {
  const [folder, ports] = [mkdtempSync(join(tmpdir(), 'slurm-')), await freePorts()];
  const at = (name: string) => join(folder, name);
  // Munge wants a socket that all can reach.
  chmodSync(folder, 0o755);
  for (const name of ['state', 'spool']) mkdirSync(at(name));
  writeFileSync(at('munge.key'), randomBytes(128), { mode: 0o600 });
  writeFileSync(at('slurm.conf'), configuration(folder, userInfo().username, ports));
  writeFileSync(at('hosts'), '127.0.0.1 localhost\n');
  const env = { ...withoutSlurmVariables(), SLURM_CONF: at('slurm.conf') };
  const ask = (program: string, ...args: string[]) =>
    spawnSync(program, args, { env, encoding: 'utf8' }).stdout.trim();

  const stoppers: (() => Promise<unknown>)[] = [];
  const start = (program: string, args: string[], more = {}) => {
    const daemon = spawn(program, args, { env: { ...env, ...more, PATH: DAEMON_PATH }, stdio: 'ignore' });
    const ended = once(daemon, 'close');
    stoppers.unshift(() => (daemon.kill(), ended));
  };
  const stopDaemons = async () => {
    for (const stop of stoppers) await stop();
    rmSync(folder, { recursive: true, force: true });
  };
  try {
    const files = ['socket', 'key-file', 'pid-file', 'seed-file'];
    start('munged', ['--foreground', ...files.map((own) => `--${own}=${at(`munge.${own.split('-')[0]}`)}`)]);
    await until('munged', () => existsSync(at('munge.socket')));
    // Slurm listens on the address of the host's name, and so is told that this is localhost.
    const asLocalhost = {
      LD_PRELOAD: NAME_WRAPPER,
      NSS_WRAPPER_HOSTNAME: 'localhost',
      NSS_WRAPPER_HOSTS: at('hosts'),
    };
    for (const [k, program] of ['slurmctld', 'slurmd'].entries()) {
      start(program, ['-D'], asLocalhost);
      await until(program, () => listenersOn(ports[k]).length);
      if (listenersOn(ports[k]).join() !== '0100007F') throw new Error(`${program} is not on loopback only.`);
    }
    await until('the node', () => ask('sinfo', '--noheader', '--format=%t') === 'idle');
  } catch (error) {
    const logs = ['slurmctld.log', 'slurmd.log'].map(at).filter(existsSync);
    const said = logs.map((log) => readFileSync(log, 'utf8').slice(-2000)).join('\n');
    await stopDaemons();
    throw new Error(`Slurm did not start. ${said}`, { cause: error });
  }
  /** A line for each task that is queued or runs. */
  const queue = (format = '%i') =>
    ask('squeue', '--noheader', '--array', `--format=${format}`).split('\n').filter(Boolean);
  const drained = () => until('an empty queue', () => !queue().length);
  const cancelAll = () => (ask('scancel', `--user=${userInfo().username}`), drained());
  return { env, ask, queue, drained, cancelAll, stop: () => cancelAll().finally(stopDaemons) };
}
