/** Milliseconds by both clocks: the wall's, and the processor time of the program that is measured. */
export async function timed(program, work) {
  const cpu = program.cpu;
  const start = performance.now();
  await work();
  return { wall: performance.now() - start, cpu: program.cpu - cpu };
}

export const median = (values) => values.toSorted((left, right) => left - right)[values.length >> 1];

/** Runs each in turn, round after round, so that a slow spell of the machine falls on all. Returns their medians. */
export async function interleaved(rounds, ...contenders) {
  const samples = contenders.map(() => []);
  for (let round = 0; round < rounds; round++) {
    for (const [index, run] of contenders.entries()) samples[index].push(await run());
  }
  const medians = (list) => Object.keys(list[0]).map((key) => [key, median(list.map((sample) => sample[key]))]);
  return samples.map((list) => Object.fromEntries(medians(list)));
}

const grouped = new Intl.NumberFormat('en', { maximumSignificantDigits: 3 });
export const figure = (value, unit = '') => `${grouped.format(value)} ${unit}`.trim();
export const bytesText = (size) => (size < 2 ** 30 ? figure(size / 2 ** 20, 'MiB') : figure(size / 2 ** 30, 'GiB'));

/** A row whose result is the device's rate over the baseline's. Times are in milliseconds. */
export const rateRow = (work, amount, unit, [device, baseline], [limit, aim]) => ({
  work,
  device: figure((amount / device) * 1000, unit),
  baseline: figure((amount / baseline) * 1000, unit),
  result: baseline / device,
  atLeast: true,
  limit,
  aim,
});

/** A row whose result is the device's time over the baseline's. */
export const timeRow = (work, [device, baseline], [limit, aim]) => ({
  work,
  device: figure(device, 'ms'),
  baseline: figure(baseline, 'ms'),
  result: device / baseline,
  limit,
  aim,
});

export const memoryRow = (work, bytes, limit) => ({
  work: `Peak memory: ${work}`,
  result: bytes / 1e6,
  unit: 'MB',
  limit,
  aim: limit / 2,
});
