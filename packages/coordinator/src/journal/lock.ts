import { randomUUID } from 'node:crypto';
import { readFileSync, readlinkSync } from 'node:fs';
import { mkdir, readdir, rm, stat, utimes, writeFile } from 'node:fs/promises';
import { hostname } from 'node:os';
import { join } from 'node:path';
import { JournalLockedError } from '../storage-error.ts';

const HEARTBEAT_SECONDS = 5;

/** A claim from another machine, whose processes cannot be seen, lapses after this much silence. */
const SILENCE_SECONDS = 30;

/** A claim is an empty file. Its name says all, so it cannot be torn and needs no room on the disk. */
const CLAIM = /^(?<host>[^+]*)\+(?<space>\d*)\+(?<pid>\d+)\+(?<birth>\d*)\+/;

/**
 * Locks a journal, and returns the release. A run files its claim first and then looks for others, so of
 * two runs at least one sees the other. The claim of a dead process is void, so no crash leaves a lock.
 */
export async function lockJournal(path: string): Promise<() => Promise<void>> {
  const folder = `${path}.lock`;
  const own = [host(), processSpace(), process.pid, birthOf(process.pid) ?? '', randomUUID()].join('+');
  await mkdir(folder, { recursive: true });
  await writeFile(join(folder, own), '');
  const heartbeat = setInterval(() => {
    utimes(join(folder, own), new Date(), new Date()).catch(() => undefined);
  }, 1000 * HEARTBEAT_SECONDS).unref();
  const release = async (): Promise<void> => {
    clearInterval(heartbeat);
    await rm(join(folder, own), { force: true });
  };
  try {
    for (const name of await readdir(folder)) if (name !== own) await dismiss(path, join(folder, name), name);
  } catch (error) {
    await release();
    throw error;
  }
  return release;
}

/** Removes a void claim, and throws at a live one. */
async function dismiss(journal: string, file: string, name: string): Promise<void> {
  const claim = CLAIM.exec(name)?.groups;
  if (!claim) return;
  const local = claim.host === host() && claim.space === processSpace();
  if (local ? isAlive(Number(claim.pid), claim.birth) : await isFresh(file)) {
    const lapse = local ? '' : ` If that run was killed, its lock lapses within ${SILENCE_SECONDS} seconds.`;
    throw new JournalLockedError(
      `${journal} is locked by another run (process ${claim.pid} on ${claim.host}). ` +
        `Wait for it to end, stop it, or choose another output folder.${lapse}`,
    );
  }
  await rm(file, { force: true });
}

async function isFresh(file: string): Promise<boolean> {
  const status = await stat(file).catch(() => undefined);
  return status !== undefined && Date.now() - status.mtimeMs < 1000 * SILENCE_SECONDS;
}

/** The start time tells a process from a later one with the same id. */
function isAlive(pid: number, birth: string): boolean {
  const seen = birthOf(pid);
  if (seen !== undefined && birth !== '') return seen === birth;
  try {
    return process.kill(pid, 0);
  } catch (error) {
    return (error as NodeJS.ErrnoException).code === 'EPERM';
  }
}

/** A process's start in clock ticks, `dead` if it only awaits its parent, or undefined where /proc is silent. */
function birthOf(pid: number): string | undefined {
  try {
    const status = readFileSync(`/proc/${pid}/stat`, 'latin1');
    const fields = status.slice(status.lastIndexOf(')') + 2).split(' ');
    return fields[0] === 'Z' ? 'dead' : fields[19];
  } catch {
    return undefined;
  }
}

/** Containers on one host number their processes apart. */
function processSpace(): string {
  try {
    return readlinkSync('/proc/self/ns/pid').replace(/\D/g, '');
  } catch {
    return '';
  }
}

function host(): string {
  return hostname().replace(/[^\w.-]/g, '_');
}
