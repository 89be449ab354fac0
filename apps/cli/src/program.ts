import { existsSync } from 'node:fs';
import { Command } from 'commander';
import { addCompletion } from './commands/completion.ts';
import { addCancel, addPause, addResume, addRetry } from './commands/control.ts';
import { addDevices } from './commands/devices.ts';
import { addDoctor } from './commands/doctor.ts';
import { addExport } from './commands/export.ts';
import { addFetch } from './commands/fetch.ts';
import { addPlan } from './commands/plan.ts';
import { addPrepare } from './commands/prepare.ts';
import { addPrune } from './commands/prune.ts';
import { addRun } from './commands/run.ts';
import { addServe } from './commands/serve.ts';
import { addStatus } from './commands/status.ts';
import { addSubmit } from './commands/submit.ts';
import { addToken } from './commands/token.ts';
import { addWorker } from './commands/worker.ts';
import { printable } from './terminal/text.ts';
import { VERSION } from './version.ts';

/** A command's file declares its flags and imports the rest only when it runs, so nmer starts quickly. */
const COMMANDS = [
  addRun,
  addPlan,
  addPrepare,
  addWorker,
  addDevices,
  addExport,
  addServe,
  addSubmit,
  addStatus,
  addFetch,
  addPause,
  addResume,
  addCancel,
  addRetry,
  addToken,
  addPrune,
  addDoctor,
  addCompletion,
];

const EPILOGUE = `
\`nmer INPUT.json\` is short for \`nmer run INPUT.json\`.

Exit status: 0 done, 1 the calculation failed, 2 the input or usage was refused,
130 interrupted.`;

export function createProgram(): Command {
  const program = new Command('nmer')
    .description('Fragment-based quantum chemistry from EXESS inputs.')
    .version(VERSION, '-V, --version', 'print the version')
    .helpOption('-h, --help', 'print this help')
    .helpCommand('help [command]', "print a command's help")
    .addHelpText('after', EPILOGUE)
    .showHelpAfterError('(add --help for the usage)')
    .configureOutput({ outputError: (text, write): void => write(printable(text)) })
    .exitOverride();
  for (const add of COMMANDS)
    add(program).option('--verbose', 'say more, and print the stack trace of an error');
  return program;
}

/** Puts `run` before a path or a flag. A bare word stays, so that a misspelt command gets a suggestion. */
export function withDefaultCommand(program: Command, args: readonly string[]): string[] {
  const [first] = args;
  const own = [
    'help',
    ...program.commands.map((command) => command.name()),
    '-h',
    '--help',
    '-V',
    '--version',
  ];
  if (first === undefined || own.includes(first)) return [...args];
  return /^-|[./]/.test(first) || existsSync(first) ? ['run', ...args] : [...args];
}
