import type { Command } from 'commander';
import { addGpuFlags, type GpuFlags, teamsPerNodeFlag } from '../flags.ts';

export interface DevicesFlags extends GpuFlags {
  readonly teamsPerNode?: number;
}

export function addDevices(program: Command): Command {
  const command = program
    .command('devices')
    .description("list and check this machine's GPUs, and show which team would get which")
    .addOption(teamsPerNodeFlag());
  return addGpuFlags(command).action(async (flags: DevicesFlags) =>
    (await import('../devices/show-devices.ts')).showDevices(flags),
  );
}
