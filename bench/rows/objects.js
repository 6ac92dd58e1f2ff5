import { mkdtempSync, readdirSync, writeFileSync } from 'node:fs';
import { FILES_A_FOLDER, manyFiles } from '../content.js';
import { figure, interleaved, memoryRow, timed, timeRow } from '../measure.js';
import { beside, deviceWords, Program, withServer } from '../processes.js';
import { ALL, Operation } from '../wire.js';

/** An object's properties never take less, so a shorter list has left objects out. */
const LEAST_BYTES_AN_OBJECT = 100;

/** Every property of every object, from a device that has just started. */
const listAll = (count, ...flags) =>
  withServer(deviceWords(...flags), async (client, device) => {
    const time = await timed(device, async () => {
      const size = await client.ask(Operation.GetObjectPropList, ALL, 0, ALL, 0, 0);
      if (size < count * LEAST_BYTES_AN_OBJECT) throw new Error(`the list of ${count} objects has only ${size} bytes`);
    });
    return { ...time, peak: device.peakMemory };
  });

export async function listing({ scaled, rounds, clock }) {
  const count = scaled(100_000);
  const store = manyFiles(count);
  const [device, bare] = await interleaved(
    rounds(5),
    () => listAll(count, '--store', store),
    () => new Program(beside('bare-walk.js'), store).next(),
  );
  return [
    timeRow(`Full property list of ${figure(count)} host files`, [device[clock], bare[clock]], [2.5, 1.5]),
    memoryRow(`listing ${figure(count)} host files`, device.peak, 250),
  ];
}

export async function generatedMemory({ scaled }) {
  const folders = scaled(1000);
  writeFileSync('generated.ini', `[Store0]\nGenerate=DCIM/{1..${folders}}/IMG_{0001..1000}.JPG 2MB\n`);
  const { peak } = await listAll(folders * 1000, '--config', 'generated.ini');
  return [memoryRow(`listing ${figure(folders * 1000)} generated objects`, peak, 400)];
}

/** Uploads small files one by one to an empty host folder, and then deletes them one by one. */
function fillAndEmpty(count, perFolder, clock) {
  const store = mkdtempSync('uploads-');
  return withServer(deviceWords('--store', store), async (client, device) => {
    const handles = [];
    const uploading = await timed(device, async () => {
      let folder;
      for (let index = 0; index < count; index++) {
        if (index % perFolder === 0) {
          folder = await client.upload(`folder-${index}`);
          handles.push(folder);
        }
        handles.push(await client.upload(`file-${index}.txt`, 100, folder));
      }
    });
    const deleting = await timed(device, async () => {
      for (const handle of handles.reverse()) await client.ask(Operation.DeleteObject, handle);
    });
    if (readdirSync(store).length > 0) throw new Error(`${store} is not empty after the deletions`);
    return { uploading: uploading[clock], deleting: deleting[clock] };
  });
}

export async function scaling({ scaled, rounds, clock }) {
  const rows = [];
  for (const [where, perFolder] of [['one folder'], [`folders of ${FILES_A_FOLDER}`, FILES_A_FOLDER]]) {
    const tenfold = (few, measure) =>
      interleaved(rounds(3), ...[few * 10, few].map((count) => () => measure(count, perFolder ?? count)));
    const add = (verb, few, times, key) => {
      const work = `${verb} ${figure(few * 10)} files against ${figure(few)}, in ${where}`;
      rows.push(timeRow(work, [times[0][key], times[1][key]], [12]));
    };
    const [listed, sent] = [scaled(10_000), scaled(1000)];
    add(
      'List',
      listed,
      await tenfold(listed, (count, each) => listAll(count, '--store', manyFiles(count, each))),
      clock,
    );
    const times = await tenfold(sent, (count, each) => fillAndEmpty(count, each, clock));
    add('Upload', sent, times, 'uploading');
    add('Delete', sent, times, 'deleting');
  }
  return rows;
}
