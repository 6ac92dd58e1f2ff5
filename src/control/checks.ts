/** One line of a run's report. Scenarios, replay, strict mode and the sweep all end in these. */
export interface Check {
  /** Who made it, such as `scenario` or `strict`. */
  readonly group: string;
  readonly name: string;
  /** Only `failed` fails the run. */
  readonly status: 'passed' | 'failed' | 'advice';
  readonly message?: string | undefined;
}

/** Says how things stand at the moment that it is called. */
export type CheckSource = () => readonly Check[] | Promise<readonly Check[]>;
