import { parseInteger } from '../../common/parse.ts';

export const DEFAULT_BAUD_RATE = 115_200;

export const parseBaudRate = (rate: number | string): number => parseInteger(String(rate), 1, 2 ** 31 - 1);
