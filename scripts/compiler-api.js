// TypeScript 7 has no stable API, so the declarations are read with the TypeScript that API Extractor brings along.
// Installing @typescript/typescript6 instead would take over the `tsc` command.
import { createRequire } from 'node:module';

const extractor = createRequire(import.meta.url).resolve('@microsoft/api-extractor');

const requireAsExtractor = createRequire(extractor);

export const ts = requireAsExtractor('typescript');
