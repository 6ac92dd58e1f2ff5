import { hash } from 'node:crypto';

/** A number from 0 up to, but not including, 1. */
export type Random = () => number;

/** Each name has its own sequence under one seed, so one user's draws never shift another's. */
export function seededRandom(seed: number, name: string): Random {
  let draws = 0;
  return () => hash('sha256', `${seed}/${name}/${draws++}`, 'buffer').readUIntLE(0, 6) / 2 ** 48;
}
