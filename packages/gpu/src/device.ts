import { createRequire } from 'node:module';
import { extname } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';

/** One GPU, and how a process reaches it. */
export interface Device {
  /** WebGPU picks the first adapter whose name contains this. */
  readonly name: string;
  /** Whether it is the processor imitating a GPU. */
  readonly software: boolean;
  /** Hides the other adapters of the same name. */
  readonly environment?: Readonly<Record<string, string>>;
}

/** The arguments of `fork`. */
export type Launch = [
  entry: string,
  args: string[],
  options: {
    execArgv: string[];
    env: NodeJS.ProcessEnv;
    serialization: 'advanced';
    stdio: ['ignore', 'ignore', 'ignore', 'ipc'];
  },
];

/** Drivers are loaded only in processes of their own, where a crash costs no work. */
export function launchOf(args: ['list'] | ['open', string], environment: Device['environment']): Launch {
  const extension = extname(import.meta.url);
  const loader = (): string => pathToFileURL(createRequire(import.meta.url).resolve('tsx')).href;
  return [
    fileURLToPath(new URL(`./device-main${extension}`, import.meta.url)),
    args,
    {
      execArgv: extension === '.ts' ? ['--import', loader()] : [],
      env: { ...process.env, ...environment },
      serialization: 'advanced',
      stdio: ['ignore', 'ignore', 'ignore', 'ipc'],
    },
  ];
}

/** A device was lost, ran out of memory, or cannot hold a task. The CPU can still do the work. */
export class DeviceFault extends Error {}
