/** All that users' scripts may rely on, a line for each. */
import { readFileSync } from 'node:fs';
import { createProgram } from '../../apps/cli/src/program.ts';
import { root } from '../../scripts/set-up.mjs';
import { fixture, readJson } from './nmer.ts';

export const PROMISED = fixture('releases/surface.txt');

export const promisedSurface = () => readFileSync(PROMISED, 'utf8').split('\n').filter(Boolean);

export async function presentSurface(server) {
  const library = await import('../../dist/lib/library.mjs');
  const api = await (await server.fetch('/api/v1/openapi.json')).json();
  return [
    ...commandLines(createProgram(), 'nmer'),
    ...routeLines(api),
    ...Object.keys(readJson(root, 'package.json').exports).map((path) => `module nmer${path.slice(1)}`),
    ...Object.keys(library).map((name) => `export ${name}`),
    ...Object.getOwnPropertyNames(library.Client.prototype).map((name) => `export Client.${name}`),
    ...fieldsOf(readJson(root, 'docs/data/input.schema.json')).map((field) => `input ${field}`),
  ];
}

function commandLines(command, name) {
  const withChoices = (start, { argChoices = [] }) => [
    start,
    ...argChoices.map((choice) => `${start} ${choice}`),
  ];
  return [
    name,
    ...command.registeredArguments.flatMap((argument, at) => withChoices(`${name} <${at + 1}>`, argument)),
    ...command.options.flatMap((option) =>
      [option.long, option.short, option.envVar && `$${option.envVar}`]
        .filter(Boolean)
        .flatMap((flag) => withChoices(`${name} ${flag}`, option)),
    ),
    ...command.commands.flatMap((child) => commandLines(child, `${name} ${child.name()}`)),
  ];
}

function routeLines({ paths }) {
  return Object.entries(paths).flatMap(([path, operations]) =>
    Object.entries(operations).flatMap(([method, { parameters = [], requestBody, responses = {} }]) => {
      const route = `${method.toUpperCase()} ${path}`;
      const fields = (label, message) =>
        fieldsOf(message?.content?.['application/json']?.schema).map((field) => `${route} ${label} ${field}`);
      return [
        route,
        ...parameters.filter((one) => one.in !== 'path').map((one) => `${route} ${one.in} ${one.name}`),
        ...fields('body', requestBody),
        ...Object.entries(responses).flatMap(([status, answer]) =>
          status.startsWith('2') ? fields(status, answer) : [],
        ),
      ];
    }),
  );
}

/** The dotted paths of a JSON Schema's fields. */
function fieldsOf(schema) {
  if (!schema) return [];
  const own = Object.entries(schema.properties ?? {}).flatMap(([name, inner]) => [
    name,
    ...fieldsOf(inner).map((field) => `${name}.${field}`),
  ]);
  return [...own, ...[schema.items, ...(schema.anyOf ?? schema.oneOf ?? [])].flatMap(fieldsOf)];
}
