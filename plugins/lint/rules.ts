/** An error is something that a correct initiator never does. Advice is about what it may do, but had better not. */
export type Severity = 'error' | 'advice';

export interface Rule {
  readonly severity: Severity;
  /** Of MTP 1.1. */
  readonly section: string;
}

const error = (section: string): Rule => ({ severity: 'error', section });
const advice = (section: string): Rule => ({ severity: 'advice', section });

export const RULES = {
  'transaction-id': error('4.3.3'),
  'no-session': error('4.4'),
  'session-id-zero': error('D.2.2'),
  'unadvertised-operation': error('5.1.1.6'),
  'unexpected-parameter': error('4.5.3.4'),
  'data-phase': error('4.6'),
  'malformed-dataset': error('3.2'),
  'no-object-info': error('D.2.13'),
  'parent-without-storage': error('D.2.12'),
  'size-mismatch': error('D.2.13'),
  'stale-handle': error('3.4.1'),
  'unknown-handle': error('3.4.1'),
  'overlapping-transactions': error('4.3.1'),
  'bad-framing': error('4.3.2'),
  'missing-zero-length-packet': error('H.1'),
  'early-short-packet': error('H.1'),
  'session-left-open': advice('4.4.1'),
  'abandoned-upload': advice('5.3.4.1'),
  'unadvertised-format': advice('5.1.1.10'),
  'unadvertised-property': advice('5.3.2.2'),
  'invalid-value': advice('5.3.2.3'),
} as const satisfies Record<string, Rule>;

export type RuleName = keyof typeof RULES;

/** Says what is wrong with the transaction at hand. `section` is for where the rule's own is not the nearest. */
export type Complain = (rule: RuleName, message: string, section?: string) => void;
