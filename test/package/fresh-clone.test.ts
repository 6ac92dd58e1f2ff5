import { expect, inject, test, vi } from 'vitest';
import { launch, run } from '../support/command.ts';
import { folder } from '../support/folders.ts';

async function clone() {
  const cwd = folder();
  expect(await run('git', ['clone', '--quiet', inject('installs').repository, cwd])).toMatchObject({ status: 0 });
  return { cwd, env: { ...process.env, npm_config_offline: 'true', NO_COLOR: '1' } };
}

test('npm start alone installs, builds and serves the page', async () => {
  const { child, output, ended } = launch('npm', ['start', '--silent', '--', '--json', '--port', '0'], await clone());
  await vi.waitUntil(() => output.stdout.endsWith('\n') || child.exitCode !== null, { timeout: 280_000 });
  expect(output.stdout, output.stderr).toContain('"event":"ready"');
  const page = await fetch(JSON.parse(output.stdout).ui)
    .then((response) => response.text())
    .finally(() => child.stdin.write('quit\n'));
  expect(page).toContain('<title>MtpSim</title>');
  expect(await ended).toMatchObject({ status: 0 });
});

test('npm test alone installs, builds and runs a test of the built command', async () => {
  const { status, stdout, stderr } = await run('npm', ['test', '--', 'test/cli/profiles.test.ts'], await clone());
  expect(stdout, stderr).toMatch(/Test Files +1 passed/);
  expect(status).toBe(0);
});
