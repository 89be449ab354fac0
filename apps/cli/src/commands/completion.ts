import { Argument, type Command } from 'commander';

export const SHELLS = ['bash', 'zsh', 'fish'] as const;

export type Shell = (typeof SHELLS)[number];

const EPILOGUE = `
Put the line for your shell in its start-up file:
  eval "$(nmer completion bash)"
  eval "$(nmer completion zsh)"
  nmer completion fish | source`;

export function addCompletion(program: Command): Command {
  return program
    .command('completion')
    .description("print a script that completes nmer's commands and flags")
    .addArgument(new Argument('<shell>', 'your shell').choices(SHELLS))
    .addHelpText('after', EPILOGUE)
    .action(async (shell: Shell) => {
      const { completionScript } = await import('../terminal/completion.ts');
      process.stdout.write(completionScript(program, shell));
    });
}
