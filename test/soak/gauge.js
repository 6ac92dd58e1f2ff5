// A plug-in whose command `gauge` says what the device's process holds. It needs node --expose-gc.
import { existsSync, readdirSync } from 'node:fs';
import { setImmediate as nextTurn } from 'node:timers/promises';
import { command, plugin } from '../../dist/plugin.js';

export default plugin('gauge', (device) => {
  device.addCommand(
    command({
      name: 'gauge',
      summary: 'Measure memory and descriptors',
      async run() {
        // Buffers are given back a turn after their collection.
        for (let round = 0; round < 3; round++) await nextTurn(globalThis.gc());
        const { heapUsed, external, rss } = process.memoryUsage();
        const descriptors = existsSync('/dev/fd') ? readdirSync('/dev/fd') : process.getActiveResourcesInfo();
        return { memory: heapUsed + external, rss, descriptors: descriptors.length };
      },
    }),
  );
});
