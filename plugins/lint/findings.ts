import type { Check } from 'mtpsim/plugin';
import { RULES, type RuleName, type Severity } from './rules.ts';

/** One rule, broken by one operation. The message and the transaction are those of the first time. */
export interface Finding {
  readonly rule: RuleName;
  readonly severity: Severity;
  readonly section: string;
  readonly count: number;
  /** These four are null where they do not apply, as for bytes that belong to no transaction. */
  readonly operation: string | null;
  readonly connection: number | null;
  readonly transactionId: number | null;
  /** As in the trace. */
  readonly sequence: number | null;
  readonly message: string;
}

export type Culprit = Partial<Pick<Finding, 'operation' | 'connection' | 'transactionId' | 'sequence'>>;

/** Beyond this, a rule's further operations are counted together. */
const MAX_FINDINGS = 200;

const GROUP = 'strict';

function toCheck({ rule, severity, section, count, operation, connection, transactionId, message }: Finding): Check {
  const place = transactionId === null ? [] : [`connection ${connection}, transaction ${transactionId}`];
  const repeats = count > 1 ? [`the first of ${count}`] : [];
  return {
    group: GROUP,
    name: operation === null ? rule : `${rule} in ${operation}`,
    status: severity === 'error' ? 'failed' : 'advice',
    message: `${message} (${[`MTP 1.1 §${section}`, ...place, ...repeats].join('; ')})`,
  };
}

export class Findings {
  readonly #entries = new Map<string, Finding>();

  get list(): Finding[] {
    return [...this.#entries.values()];
  }

  get checks(): Check[] {
    const checks = this.list.map(toCheck);
    if (checks.some(({ status }) => status === 'failed')) return checks;
    return [...checks, { group: GROUP, name: 'the initiator made no error', status: 'passed' }];
  }

  /** Returns the remark for the trace. */
  add(rule: RuleName, message: string, culprit: Culprit, section = RULES[rule].section): string {
    const { severity } = RULES[rule];
    const own = `${rule} ${culprit.operation}`;
    const key = this.#entries.has(own) || this.#entries.size < MAX_FINDINGS ? own : rule;
    const { operation = null, connection = null, transactionId = null, sequence = null } = culprit;
    const finding = this.#entries.get(key) ?? {
      ...{ rule, severity, section, count: 0 },
      ...{ operation: key === own ? operation : 'other operations', connection, transactionId, sequence, message },
    };
    this.#entries.set(key, { ...finding, count: finding.count + 1 });
    return `${severity} ${rule}: ${message} (§${section})`;
  }
}
