/** How a run went: for people on standard error, and as JUnit XML for a CI system. */
import { mkdirSync, writeFileSync } from 'node:fs';
import { dirname } from 'node:path';
import { causeOf, InputError } from '../common/errors.ts';
import { printError } from '../common/terminal.ts';
import { printable, printableLines, quote } from '../common/text.ts';
import type { Check } from '../control/checks.ts';

const count = (checks: readonly Check[], status: Check['status']): number =>
  checks.filter((check) => check.status === status).length;

export const hasFailed = (checks: readonly Check[]): boolean => count(checks, 'failed') > 0;

/** XML cannot hold control characters at all, so they are spelt out. */
const xmlText = (text = ''): string =>
  printableLines(text)
    .replace(/[\ufffe\uffff]/g, '\ufffd')
    .replace(/[&<>"\n]/g, (character) => `&#${character.charCodeAt(0)};`);

function testCase({ group, name, status, message }: Check): string {
  const start = `    <testcase classname="mtpsim.${xmlText(group)}" name="${xmlText(name)}"`;
  if (status === 'passed') return `${start}/>`;
  const summary = xmlText(message?.split('\n')[0]);
  const body =
    status === 'failed'
      ? `<failure message="${summary}">${xmlText(message)}</failure>`
      : `<system-out>${xmlText(message)}</system-out>`;
  return `${start}>${body}</testcase>`;
}

export function junitXml(checks: readonly Check[]): string {
  const totals = (some: readonly Check[]): string => `tests="${some.length}" failures="${count(some, 'failed')}"`;
  const suites = [...new Set(checks.map(({ group }) => group))].flatMap((group) => {
    const own = checks.filter((check) => check.group === group);
    return [`  <testsuite name="${xmlText(group)}" ${totals(own)}>`, ...own.map(testCase), '  </testsuite>'];
  });
  return [
    '<?xml version="1.0" encoding="UTF-8"?>',
    `<testsuites name="mtpsim" ${totals(checks)}>`,
    ...suites,
    '</testsuites>',
    '',
  ].join('\n');
}

/** Call with no checks before the run too: a path that cannot be written then fails at once, and no old report stays. */
export function writeJunit(file: string | undefined, checks: readonly Check[]): void {
  if (file === undefined) return;
  try {
    mkdirSync(dirname(file), { recursive: true });
    writeFileSync(file, junitXml(checks));
  } catch (error) {
    throw new InputError(`cannot write ${quote(file)}: ${causeOf(error)}`);
  }
}

export function printReport(checks: readonly Check[]): void {
  for (const { group, name, status, message } of checks) {
    if (status === 'passed') continue;
    printError(
      [
        printable(`${status === 'failed' ? 'FAILED' : 'advice'} ${group}: ${name}`),
        ...(message ? message.split('\n') : []),
      ].join('\n       '),
    );
  }
  const [passed, failed, advice] = [count(checks, 'passed'), count(checks, 'failed'), count(checks, 'advice')];
  if (checks.length > 0)
    printError(`mtpsim: checks: ${passed} met, ${failed} not met${advice > 0 ? `, ${advice} with advice` : ''}`);
}

/** Returns the exit status. */
export function conclude(checks: readonly Check[], junit: string | undefined): number {
  printReport(checks);
  writeJunit(junit, checks);
  return Number(hasFailed(checks));
}
