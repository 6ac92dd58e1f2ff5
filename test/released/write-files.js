// Has a release write the fixtures that it makes itself. Usage: node write-files.js BUILT_CHECKOUT OUTPUT_FOLDER
// The output folder must hold state/MtpSim.ini. Its path gets into the journal, so choose a neutral one.
import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdirSync, rmSync, writeFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { createInterface } from 'node:readline';
import { pathToFileURL } from 'node:url';
import { describeDevice } from './observe.js';

const [release, output] = process.argv.slice(2).map((path) => resolve(path));
const library = await import(pathToFileURL(`${release}/dist/index.js`));
const { connect, DeviceProperty, Event, Format, ObjectProperty, Operation, startDevice } = library;
const MTPSIM = `${release}/dist/mtpsim.cjs`;

const mtpsim = (...args) => execFileSync(process.execPath, [MTPSIM, ...args], { encoding: 'utf8' });
const writeJson = (path, value) => writeFileSync(path, `${JSON.stringify(value, null, 2)}\n`);

/** Runs the command on PTP/IP, hands `use` an initiator, and then ends the command with `signal`. */
async function during(args, signal, use) {
  const child = spawn(
    process.execPath,
    [MTPSIM, ...args, '--json', '--no-announce', '--transport', 'ptpip', '--port', '0'],
    {
      stdio: ['ignore', 'pipe', 'inherit'],
    },
  );
  try {
    const [line] = await once(createInterface(child.stdout), 'line');
    await use(await connect(JSON.parse(line).ptpip));
  } finally {
    child.kill(signal);
    await once(child, 'close');
  }
}

/** The first run stops, and leaves state.json. The second is killed, and leaves a journal that overrides some of it. */
async function writeState() {
  mkdirSync('state/store/Music/Old name', { recursive: true });
  for (const name of ['one', 'two', 'untouched']) writeFileSync(`state/store/Music/Old name/${name}.mp3`, name);
  const args = ['serve', '--config', 'state/MtpSim.ini', '--state', 'state/saved', '--control-path', 'control.sock'];
  const ctl = (...words) => JSON.parse(mtpsim('ctl', '--control-path', 'control.sock', '--json', ...words) || 'null');

  await during(args, 'SIGTERM', async (initiator) => {
    const one = await initiator.find('Music/Old name/one.mp3');
    await initiator.setObjectProperty(one, ObjectProperty.Name, 'First title');
    await initiator.setObjectProperty(one, ObjectProperty.Artist, 'Künstler 🎵');
    await initiator.setDeviceProperty(DeviceProperty.DeviceFriendlyName, 'First name');
    await initiator.setDeviceProperty(DeviceProperty.SynchronizationPartner, 'Desk');
    ctl('set', 'Music/Old name/two.mp3', 'Genre', 'Taken back');
    ctl('add', 'Contacts:kept', 'BEGIN:VCARD');
    ctl('set', 'Contacts:kept', 'GivenName', 'Kept');
    ctl('add', 'Contacts:deleted', 'BEGIN:VCARD');
  });

  await during(args, 'SIGKILL', async (initiator) => {
    const idOf = (path) => ctl('get', path, 'PersistentUniqueObjectIdentifier');
    const anchor = ctl('service', 'Contacts', 'AnchorCurrentAnchor')[0].value;
    const ids = { 'Contacts:deleted': idOf('Contacts:deleted') };
    const folder = await initiator.find('Music/Old name');
    const [one, two] = await initiator.handles({ parent: folder });
    await initiator.setObjectProperty(one, ObjectProperty.Name, 'Second title');
    await initiator.setObjectProperty(two, ObjectProperty.Track, 2);
    const playlist = { objectFormat: Format.AbstractAudioVideoPlaylist };
    await initiator.setReferences(await initiator.upload('list.pla', '', playlist), [two, one]);
    await initiator.setObjectProperty(folder, ObjectProperty.ObjectFileName, 'New name');
    await initiator.setDeviceProperty(DeviceProperty.DeviceFriendlyName, 'Second name');
    ctl('unset', 'Music/New name/two.mp3', 'Genre');
    ctl('service', 'Contacts', 'FilterType', '1');
    ctl('rm', 'Contacts:deleted');
    ctl('add', 'Contacts:added', 'BEGIN:VCARD');
    for (const { path } of [...ctl('ls', '/', 'recursive=1'), ...ctl('ls', 'Contacts:')]) ids[path] = idOf(path);
    writeJson('state/seen.json', { anchor, ids });
  });
}

async function writeRecording() {
  const files = { 'Download/a.txt': 'line one\r\nline two\n', 'Download/b.bin': { size: 3000 } };
  const live = await startDevice({
    profile: 'android-phone',
    serial: 'RECORDED',
    transport: 'ptpip',
    announce: false,
    files,
  });
  await during(
    ['record', `ptpip://127.0.0.1:${live.ptpip.port}`, '-o', 'phone.mtprec'],
    'SIGTERM',
    async (initiator) => {
      await initiator.deviceInfo();
      for (const path of Object.keys(files)) await initiator.download(await initiator.find(path));
      await initiator.transact(Operation.GetObjectInfo, [999]);
      await initiator.upload('up.txt', 'uploaded');
      await initiator.handles();
      await live.add('late.txt', 'late');
      await initiator.nextEvent(Event.ObjectAdded);
      await initiator.handles();
      await initiator.closeSession();
    },
  );
  await live.stop();
}

async function writeProfiles() {
  for (const name of ['camera', 'player']) {
    mtpsim('import', `${release}/test/import/fixtures/${name}.txt`, '-o', `${name}.xml`);
    const device = await startDevice({ profile: `${name}.xml` });
    const { usb, quirks } = JSON.parse(mtpsim('check', '--json', `${name}.xml`));
    writeJson(`${name}.json`, { settings: { usb, quirks }, answers: await describeDevice(await device.connect()) });
    await device.stop();
  }
}

process.chdir(output);
await writeState();
rmSync('control.sock');
await writeRecording();
await writeProfiles();
