// Rewrites the snapshot of the public declarations, for review in the diff.
import { writeFileSync } from 'node:fs';
import { rollUp } from './declarations.js';

writeFileSync('test/surface.d.ts', rollUp('.'));
