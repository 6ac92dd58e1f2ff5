import { operationCodes } from 'mtpsim/plugin';
import { hex } from '../../src/internal.ts';
import type { Digest } from './format.ts';

/** What a request is matched on. */
export interface Request {
  readonly code: number;
  readonly params: readonly number[];
  readonly received?: Digest | undefined;
}

/** A parameter that is left out is 0, and no data is the same as none. */
const usedParams = ({ params }: Request): readonly number[] => params.slice(0, params.findLastIndex(Boolean) + 1);
const dataKey = ({ received }: Request): string => (received?.size ? received.sha256 : '');

export const keyOf = (request: Request): string => `${request.code}/${usedParams(request)}/${dataKey(request)}`;

export function describeRequest(request: Request): string {
  const params = usedParams(request).map((value) => (value < 0x1000 ? value : hex(value)));
  const data = dataKey(request) && ` with ${request.received?.size} bytes (SHA-256 ${dataKey(request).slice(0, 8)}…)`;
  return `${operationCodes.name(request.code)}(${params.join(', ')})${data}`;
}

/** The same operation comes first, then the fewest parameters that differ, then the least difference in them. */
export function nearestTo<Candidate extends Request>(
  request: Request,
  candidates: Iterable<Candidate>,
): Candidate | undefined {
  const distance = (other: Request): number => {
    const gaps = [0, 1, 2, 3, 4].map((at) => Math.abs((other.params[at] ?? 0) - (request.params[at] ?? 0)));
    const differences = gaps.filter(Boolean).length + (dataKey(other) === dataKey(request) ? 0 : 0.5);
    return (other.code === request.code ? 0 : 10) + differences + gaps.reduce((total, gap) => total + gap, 0) / 2 ** 37;
  };
  let nearest: Candidate | undefined;
  for (const candidate of candidates) if (!nearest || distance(candidate) < distance(nearest)) nearest = candidate;
  return nearest;
}
