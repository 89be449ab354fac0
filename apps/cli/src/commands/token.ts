import { type Command, Option } from 'commander';
import { clientCommand } from '../service/flags.ts';

export function addToken(program: Command): Command {
  const token = program.command('token').description("manage a server's named tokens");
  const role = new Option('--role <role>', 'what it may do')
    .choices(['read', 'submit', 'admin'])
    .default('submit');
  clientCommand(token, 'create', 'make a token and print it')
    .argument('<name>', 'whose it is')
    .addOption(role)
    .action(async (name, flags) => (await import('../service/administration.ts')).createToken(name, flags));
  clientCommand(token, 'list', 'list the names and roles').action(async (flags) =>
    (await import('../service/administration.ts')).listTokens(flags),
  );
  clientCommand(token, 'revoke', 'end a token, at once')
    .argument('<name>', 'whose it is')
    .action(async (name, flags) => (await import('../service/administration.ts')).revokeToken(name, flags));
  return token;
}
