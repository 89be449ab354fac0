/** Flags that the server's clients have in common. */
import { type Command, InvalidArgumentError, Option } from 'commander';

export interface ServerFlags {
  readonly server: string;
}

export interface OutFlags {
  readonly out?: string;
}

export const DEFAULT_PORT = 8080;

/** The token has no flag, since a command line is open to every user of the machine. */
export function clientCommand(parent: Command, name: string, description: string): Command {
  const server = new Option('--server <url>', 'the server, whose token goes in NMER_TOKEN')
    .env('NMER_SERVER')
    .default(`http://127.0.0.1:${DEFAULT_PORT}`);
  return parent.command(name).description(description).addOption(server);
}

export function priorityFlag(): Option {
  return new Option('--priority <n>', 'from -100 to 100; a higher one goes first (default: 0)').argParser(
    (text) => {
      if (/^[+-]?\d+$/.test(text) && Math.abs(Number(text)) <= 100) return Number(text);
      throw new InvalidArgumentError('Give a whole number from -100 to 100.');
    },
  );
}
