import { type Plugin, plugin } from 'mtpsim/plugin';
import type { ScenarioScript } from '../../src/internal.ts';
import { expecting } from './expectations.ts';
import { StepRunner } from './steps.ts';

/** Plays a scenario's steps, and reports on them and on its expectations. */
export const scenarioPlugin = ({ steps, expectations }: ScenarioScript): Plugin =>
  plugin('scenario', async (device) => {
    const runners = steps.map((step) => new StepRunner(step, device));
    const checks = [
      ...runners.map((runner) => () => runner.check()),
      ...expectations.map((each) => expecting(each, device)),
    ];
    device.addChecks(async () => {
      const results = [];
      for (const check of checks) results.push(await check());
      return results;
    });
    async function begin(): Promise<void> {
      for (const runner of runners) await runner.begin();
    }
    function halt(): void {
      for (const runner of runners) runner.halt();
    }
    device.onStop(halt);
    device.on('reset', halt);
    device.on('restored', (afterwards) => afterwards(begin));
    for (const runner of runners) runner.watch();
    await begin();
  });

/** Refuses whatever the device would not understand, and runs nothing. */
export const scenarioValidator = ({ steps, expectations }: ScenarioScript): Plugin =>
  plugin('scenario', (device) => {
    for (const step of steps) new StepRunner(step, device);
    for (const each of expectations) expecting(each, device);
  });
