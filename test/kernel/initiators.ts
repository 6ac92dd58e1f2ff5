/** The same five actions in the words of each outside initiator. Each must succeed. Files are at the top of the store. */
import { basename, join } from 'node:path';
import { expect } from 'vitest';
import { guest, session, sharedFolder } from './guest.ts';

interface Initiator {
  upload(paths: string[]): Promise<unknown>;
  list(): Promise<string[]>;
  download(names: string[], folder: string): Promise<unknown>;
  rename(name: string, newName: string): Promise<unknown>;
  remove(names: string[]): Promise<unknown>;
}

function ourClient(name: 'libmtp' | 'mtp-rs', get: string): Initiator {
  const perform = async (commands: string[]) => {
    const client = session(name);
    const answers = [];
    for (const command of commands) {
      answers.push(await client.ask(command));
      expect(answers.at(-1), command).toMatch(/^ok/);
    }
    expect(await client.close()).toMatchObject({ status: 0 });
    return answers;
  };
  return {
    upload: (paths) => perform(paths.map((path) => `put ${path} ${basename(path)}`)),
    list: async () => (await perform(['ls']))[0].match(/\S+(?=:\d+)/g) ?? [],
    download: (names, folder) => perform(names.map((name) => `${get} ${name} ${join(folder, name)}`)),
    rename: (name, newName) => perform([`mv ${name} ${newName}`]),
    remove: (names) => perform(names.map((name) => `rm ${name}`)),
  };
}

async function tool(program: string, args: string[], cwd?: string): Promise<string> {
  const { status, stdout, stderr } = await guest.run(program, args, { cwd });
  expect(status, stdout + stderr).toBe(0);
  return stdout;
}

const gphoto2 = (args: string[], cwd?: string) => tool('gphoto2', ['--folder', '/store_00010001', ...args], cwd);
const each = (flag: string, values: string[]) => values.flatMap((value) => [flag, value]);
const aft = (commands: string[], cwd?: string) => tool('aft-mtp-cli', commands, cwd);

export const INITIATORS: Record<string, Initiator> = {
  libmtp: ourClient('libmtp', 'get'),
  // Its buffered download fails at the zero-length packet after a container that fills its 64 KiB reads.
  'mtp-rs': ourClient('mtp-rs', 'stream'),
  gphoto2: {
    upload: (paths) => gphoto2(each('--upload-file', paths)),
    list: async () => (await gphoto2(['--list-files'])).match(/(?<=^#\d+\s+)\S+/gm) ?? [],
    download: (names, folder) => gphoto2(each('--get-file', names), folder),
    // It has no command to rename, but it sets the properties that a file of metadata names.
    rename: (name, newName) =>
      gphoto2(
        ['--upload-metadata', `meta_${name}`],
        sharedFolder({ [`meta_${name}`]: `<ObjectFileName>${newName}</ObjectFileName>\n` }),
      ),
    remove: (names) => gphoto2(each('--delete-file', names)),
  },
  'aft-mtp-cli': {
    upload: (paths) => aft(paths.map((path) => `put ${path}`)),
    list: async () => (await aft(['ls'])).match(/(?<=^\d+\s+)\S+$/gm) ?? [],
    download: (names, folder) =>
      aft(
        names.map((name) => `get ${name}`),
        folder,
      ),
    rename: (name, newName) => aft([`rename ${name} ${newName}`]),
    remove: (names) => aft(names.map((name) => `rm ${name}`)),
  },
};
