import { type Plugin, type PluginDevice, plugin } from 'mtpsim/plugin';
import {
  deviceNamedBy,
  joinWords,
  otherDevices,
  type ScenarioScript,
  type ScenarioStep,
  splitWords,
  withContext,
} from '../../src/internal.ts';
import { expecting } from './expectations.ts';
import { StepRunner } from './steps.ts';

const deviceFor = ({ device: name }: Pick<ScenarioStep, 'device'>, own: PluginDevice): PluginDevice =>
  name ? withContext(name.place, 'device:', () => otherDevices(own).named(name.text)) : own;

/** Plays a scenario's steps, and reports on them and on its expectations. */
export const scenarioPlugin = ({ steps, expectations }: ScenarioScript): Plugin =>
  plugin('scenario', async (device) => {
    const runners = steps.map((step) => new StepRunner(step, deviceFor(step, device)));
    const checks = [
      ...runners.map((runner) => () => runner.check()),
      ...expectations.map((each) => expecting(each, deviceFor(each, device))),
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

const withoutDevice = (action: ScenarioStep['actions'][number]): typeof action =>
  typeof action === 'number'
    ? action
    : { ...action, text: joinWords(splitWords(action.text).filter((word) => deviceNamedBy(word) === undefined)) };

/** Refuses whatever the device would not understand, and runs nothing. It stands in for any other device that is named. */
export const scenarioValidator = ({ steps, expectations }: ScenarioScript): Plugin =>
  plugin('scenario', (device) => {
    for (const step of steps) new StepRunner({ ...step, actions: step.actions.map(withoutDevice) }, device);
    for (const each of expectations) expecting(each, device);
  });
