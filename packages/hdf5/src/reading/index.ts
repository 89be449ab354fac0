export { cubeText } from './cube.ts';
export { ExportFile, ExportRefused } from './export-file.ts';
export { jsonText } from './json.ts';
