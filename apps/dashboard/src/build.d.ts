/** The project's examples, as the JSON of `{ name, text }[]`. The build puts it in. */
declare const EXAMPLES_JSON: string;

declare module '*.css';
