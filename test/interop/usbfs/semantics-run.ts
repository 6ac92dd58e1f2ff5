/** Runs the C programs of these tests under `--usbfs`, as an ordinary user. */
import { once } from 'node:events';
import { readFile } from 'node:fs/promises';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { expect, vi } from 'vitest';
import { launch, mtpsim } from '../../support/command.ts';
import { asUser, mtpsimRun, userFolder } from '../usb/user.ts';
import { buildProgram, expectSemantics, FAULT, FILES } from './semantics.ts';

export function supervise(command: string[], { flags = [] as string[], env = {}, home = userFolder() } = {}) {
  const control = ['--control-path', join(home, 'control')];
  const running = launch(...mtpsimRun('--usbfs', ...control, ...flags, '--', ...command), asUser(home, env));
  return {
    ...running,
    async ctl(word: string) {
      expect(await mtpsim(['ctl', ...control, word])).toMatchObject({ status: 0 });
    },
    async firstLine(): Promise<string> {
      const early = running.ended.then(({ stderr }) => Promise.reject(new Error(`it printed nothing: ${stderr}`)));
      return (await Promise.race([once(createInterface(running.child.stdout), 'line'), early]))[0];
    },
  };
}

export async function runSemantics(compilerFlags: string[], env = {}) {
  const program = buildProgram('semantics', userFolder(), compilerFlags);
  const { child, ctl, ended } = supervise([program], { flags: ['--store', userFolder(FILES), '--fault', FAULT], env });
  await expectSemantics(child.stdout, () => ctl('unplug'));
  expect(await ended).toMatchObject({ status: 0, stderr: '' });
}

/** An orphan stays a zombie where a container's first process reaps none. */
export function untilEnded(pid: number) {
  const status = () => readFile(`/proc/${pid}/status`, 'utf8').catch(() => 'State:\tZ');
  return vi.waitFor(async () => expect(await status()).toContain('State:\tZ'), { timeout: 60_000 });
}
