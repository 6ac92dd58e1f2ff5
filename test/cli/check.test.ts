import { expect, test } from 'vitest';
import { mtpsim, PROJECT } from '../support/command.ts';
import { filesIn, folder } from '../support/folders.ts';

test('prints the device that the packaged INI file resolves to, with no warning', async () => {
  const { status, stdout, stderr } = await mtpsim(['check', 'MtpSim.ini'], { cwd: PROJECT });
  expect({ status, stderr }).toEqual({ status: 0, stderr: '' });
  expect(stdout).toMatch(/^Profile +generic$/m);
  expect(stdout).toMatch(/^Store .*stores\/sample \(ephemeral, 8GB\)$/m);
});

test('with --json, prints only JSON, warns on standard error, and writes nothing', async () => {
  const files = {
    'a.ini': '[Device]\nProfile=camera\nSerialNumber=0012\nSerail=1\n[Store0]\nRoot Path=s\nCapacity=8GB',
  };
  const cwd = folder({ ...files, 's/': '' });
  const env = { ...process.env, XDG_STATE_HOME: `${cwd}/state` };
  const { status, stdout, stderr } = await mtpsim(['check', 'a.ini', '--json'], { cwd, env });
  expect(status).toBe(0);
  expect(stderr).toMatch(/^mtpsim: warning: a\.ini:4: unknown key "Serail".*\n$/);
  expect(JSON.parse(stdout)).toMatchObject({
    profile: 'camera',
    serialNumber: '0012',
    stores: [{ id: '0x00010001', root: `${cwd}/s`, mode: 'write', capacity: 8e9 }],
    warnings: [expect.stringContaining('Serail')],
  });
  expect(filesIn(cwd)).toEqual(files);
});

test('knows a profile by its content when its name has another ending', async () => {
  const text = '\ufeff<DeviceProfile extends="generic"><Model value="Mine"/></DeviceProfile>';
  const cwd = folder({ 'mine.txt': Buffer.from(text, 'utf16le') });
  expect((await mtpsim(['check', 'mine.txt'], { cwd })).stdout).toMatch(/^Model +Mine$/m);
});

test.each([
  ['size.ini', /^size\.ini:2: \[Store0\] Capacity "lots" is not a size; write it like .*\n$/],
  ['typo.xml', /^typo\.xml:2: <Events> has an unknown event "ObjectAded"; did you mean ObjectAdded\?\n$/],
  ['uses.ini', /^typo\.xml:2: .*\n$/],
  ['missing.ini', /^missing\.ini: cannot read this file: it does not exist\n$/],
  ['.', /^\.: cannot read this file: it is a folder\n$/],
])('refuses %s in one line, with exit status 2', async (file, message) => {
  const cwd = folder({
    'size.ini': '[Store0]\nCapacity=lots',
    'typo.xml': '<DeviceProfile>\n<Events>ObjectAded</Events></DeviceProfile>',
    'uses.ini': '[Device]\nProfile=typo.xml',
  });
  expect(await mtpsim(['check', file], { cwd })).toMatchObject({
    status: 2,
    stdout: '',
    stderr: expect.stringMatching(message),
  });
});
