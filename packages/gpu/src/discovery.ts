/** Which GPUs this machine has. It loads no driver into the calling process. */
import { fork } from 'node:child_process';
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { type Device, launchOf } from './device.ts';
import type { Fault } from './program.ts';

export type { Device };

export interface Survey {
  readonly devices: readonly Device[];
  /** Why there are none, or why some are missing; and the cure. */
  readonly notes: readonly string[];
}

type Lister = (environment?: Device['environment']) => Promise<Device[]>;

const LISTING_SECONDS = 60;
const NO_PACKAGE = 'The optional package webgpu is not installed: add webgpu@0.6.2 beside nmer.';
const NO_ADAPTER = 'WebGPU finds no adapter. On Linux it needs libvulkan1 and the Vulkan driver of the GPU.';

/** With `hardwareOnly`, a machine that plainly has no GPU is not searched, which saves starting a process. */
export async function findDevices({ hardwareOnly = false } = {}): Promise<Survey> {
  if (hardwareOnly && !mayHaveHardware()) return { devices: [], notes: [] };
  if (!hasPackage()) return { devices: [], notes: [NO_PACKAGE] };
  try {
    return await surveyOf(listDevices, graphicsAddresses);
  } catch (error) {
    return { devices: [], notes: [`WebGPU could not be started (${(error as Error).message}).`] };
  }
}

/**
 * WebGPU picks an adapter by its name, so of several alike it reaches only the first. Mesa's device-select
 * layer, which serves any maker's driver, shows a process just the one at a PCI address.
 */
export async function surveyOf(list: Lister, addresses: () => string[]): Promise<Survey> {
  const listed = await list();
  if (listed.length === 0) return { devices: [], notes: [NO_ADAPTER] };
  const reachable = listed.filter(
    (device) => listed.find(({ name }) => name.includes(device.name)) === device,
  );
  const hardware = listed.filter(({ software }) => !software);
  if (hardware.every((device) => reachable.includes(device))) return { devices: reachable, notes: [] };

  const isolated = await Promise.all(
    addresses().map(async (address) => {
      const environment = { DRI_PRIME: `pci-${address.replace(/[:.]/g, '_')}!` };
      const seen = await list(environment);
      return seen.length === 1 && !seen[0].software ? [{ ...seen[0], environment }] : [];
    }),
  );
  // An address that is no GPU of this process's shows the default one, which would then be counted twice.
  if (isolated.flat().length === hardware.length) return { devices: isolated.flat(), notes: [] };
  const hidden = hardware.filter((device) => !reachable.includes(device)).length;
  const cure =
    "Install Mesa's device-select Vulkan layer, or start one worker for each GPU that sees only its own.";
  return {
    devices: reachable,
    notes: [`${hidden} of ${hardware.length} GPUs cannot be told from another by name. ${cure}`],
  };
}

function listDevices(environment?: Device['environment']): Promise<Device[]> {
  const [entry, args, options] = launchOf(['list'], environment);
  const child = fork(entry, args, { ...options, timeout: 1000 * LISTING_SECONDS, killSignal: 'SIGKILL' });
  return new Promise<Device[]>((resolve, reject) => {
    child.on('message', (reply: Device[] | Fault) =>
      'fault' in reply ? reject(new Error(reply.fault)) : resolve(reply),
    );
    child.on('error', reject);
    child.on('close', (code, signal) =>
      reject(new Error(`its process ended with ${signal ?? `status ${code}`}`)),
    );
  }).finally(() => child.kill('SIGKILL'));
}

function hasPackage(): boolean {
  try {
    return Boolean(createRequire(import.meta.url).resolve('webgpu'));
  } catch {
    return false;
  }
}

function mayHaveHardware(): boolean {
  if (process.platform !== 'linux' || existsSync('/dev/nvidiactl') || existsSync('/dev/dxg')) return true;
  return existsSync('/dev/dri') && readdirSync('/dev/dri').some((name) => name.startsWith('renderD'));
}

const PCI = '/sys/bus/pci/devices';
/** NVIDIA, AMD and Intel: a server's management controller is a display adapter too. */
const GPU_MAKERS = ['0x10de', '0x1002', '0x8086'];

function graphicsAddresses(): string[] {
  const property = (address: string, name: string): string =>
    readFileSync(`${PCI}/${address}/${name}`, 'utf8').trim();
  return (existsSync(PCI) ? readdirSync(PCI).sort() : []).filter(
    (address) =>
      property(address, 'class').startsWith('0x03') && GPU_MAKERS.includes(property(address, 'vendor')),
  );
}
