/** On every shipped profile, three unchanged initiators list, download and upload. */
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, describe, expect, test } from 'vitest';
import { generatedBytes } from '../../../src/index.ts';
import { loadProfile, shippedProfileNames } from '../../../src/profile/load-profile.ts';
import { buildMtpRsClient } from '../../kernel/programs.js';
import { start } from '../../support/devices.ts';
import { folder } from '../../support/folders.ts';

const DOWNLOAD = Buffer.from(generatedBytes('download', 0, 70_001));
const UPLOAD = Buffer.from(generatedBytes('upload', 0, 50_003));

/** Each script prints a listing, downloads down.jpg and uploads up.jpg, in the root of the first storage. */
const SCRIPTS = {
  libmtp: `
    mtp-files | tee listing
    mtp-getfile "$(grep -B1 -m1 'Filename: down.jpg' listing | sed -n 's/^File ID: //p')" down.jpg > /dev/null
    mtp-sendfile up.jpg /`,
  gphoto2: 'gphoto2 --folder "/store_$STORAGE" --list-files --get-file down.jpg --upload-file up.jpg',
  'mtp-rs': `printf 'ls\\nget down.jpg down.jpg\\nput up.jpg up.jpg\\n' | "$MTP_RS"`,
};
type Client = keyof typeof SCRIPTS;

const LISTED: Record<Client, RegExp> = {
  libmtp: new RegExp(`Filename: down.jpg\\n +File size ${DOWNLOAD.length} `),
  gphoto2: /^#\d+ +down.jpg /m,
  'mtp-rs': new RegExp(`^ok down.jpg:${DOWNLOAD.length}\\b`, 'm'),
};

interface Failure {
  /** A client that cannot list gets no further. */
  readonly step: 'list' | 'upload';
  readonly reason: string;
  readonly profiles: readonly string[];
  /** What each client that is affected prints. */
  readonly messages: Partial<Record<Client, RegExp>>;
}

/** The first that matches counts. */
const FAILURES: readonly Failure[] = [
  {
    step: 'list',
    reason: 'the USB ID is not in its table, and the interface is not named MTP',
    profiles: ['canon-powershot', 'iphone', 'iphone-13'],
    messages: { libmtp: /No Devices have been found/ },
  },
  {
    step: 'list',
    reason: 'the USB ID is not in its table, and the interface has the vendor class',
    profiles: ['kindle'],
    messages: { gphoto2: /Could not find the requested device|Could not detect any camera/ },
  },
  {
    step: 'list',
    reason: 'it does not wait for the storage that replaces the placeholder',
    profiles: ['iphone', 'iphone-13'],
    messages: { 'mtp-rs': /^Error: NotFound/ },
  },
  {
    step: 'list',
    reason: 'the 64-bit size in ObjectInfo makes it read every name as empty',
    profiles: ['samsung-galaxy'],
    messages: { 'mtp-rs': /^ok :\d+\nerror no file down.jpg/ },
  },
  {
    step: 'upload',
    reason: 'the device has no SendObject',
    profiles: ['iphone', 'iphone-13', 'nintendo-switch-2', 'olympus-om-d', 'panasonic-lumix', 'ricoh-theta'],
    messages: {
      libmtp: /PTP Operation Not Supported/,
      gphoto2: /Unsupported operation/,
      'mtp-rs': /^error operation not supported/m,
    },
  },
  {
    step: 'upload',
    reason: 'the storage allows only reading and deletion',
    profiles: ['nikon-1'],
    messages: { libmtp: /Error sending file/, gphoto2: /PTP Store Read Only/, 'mtp-rs': /^error access denied/m },
  },
  {
    step: 'upload',
    reason: 'the device needs the data header in a transfer of its own',
    profiles: ['zune-hd'],
    messages: { libmtp: /Error sending file/, gphoto2: /PTP General Error/, 'mtp-rs': /^error .*GeneralError/m },
  },
];

let mtpRs: string;
beforeAll(async () => {
  mtpRs = await buildMtpRsClient();
}, 600_000);

/** Each client gets a device of its own, since some quirks leave one unusable for the next. */
async function copyWith(client: Client, profile: string) {
  const [store, home] = [folder({ 'down.jpg': DOWNLOAD }), folder({ 'up.jpg': UPLOAD })];
  const { device } = await start({ profile, stores: [store] });
  const storage = loadProfile({ name: profile, folder: '.' }, expect.fail).storages[0]?.id ?? 0x1_0001;
  const env = { HOME: home, LC_ALL: 'C', MTP_RS: mtpRs, STORAGE: storage.toString(16).padStart(8, '0') };
  const { stdout } = await device.run(['sh', '-c', `exec 2>&1; ${SCRIPTS[client]}`], { usbfs: true, cwd: home, env });
  const compare = (path: string, content: Buffer) => {
    if (!existsSync(path)) return 'missing';
    return readFileSync(path).equals(content) ? 'intact' : 'damaged';
  };
  const result = {
    isListed: LISTED[client].test(stdout),
    download: compare(join(home, 'down.jpg'), DOWNLOAD),
    upload: compare(join(store, 'up.jpg'), UPLOAD),
  };
  return { stdout, result };
}

const EXPECTED = {
  list: { isListed: false, download: 'missing' },
  upload: { isListed: true, download: 'intact', upload: 'missing' },
  none: { isListed: true, download: 'intact', upload: 'intact' },
};

describe.each(shippedProfileNames())('on %s', (profile) => {
  for (const client of Object.keys(SCRIPTS) as Client[]) {
    const failure = FAILURES.find(({ profiles, messages }) => profiles.includes(profile) && messages[client]);
    const outcome = failure ? `cannot ${failure.step}: ${failure.reason}` : 'lists, downloads and uploads';

    test(`${client} ${outcome}`, async () => {
      const { stdout, result } = await copyWith(client, profile);
      expect(result, stdout).toMatchObject(EXPECTED[failure?.step ?? 'none']);
      if (failure) expect(stdout).toMatch(failure.messages[client]!);
    });
  }
});
