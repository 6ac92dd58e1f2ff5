/** test/kernel/usbfs-semantics.test.ts requires the same results of Linux. */
import { test } from 'vitest';
import { runSemantics } from './semantics-run.ts';

test('a static program that uses raw usbfs gets the results of a real kernel', () => runSemantics(['-static']));
