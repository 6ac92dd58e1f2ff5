/** Every address is relative, so each request carries the token. */

/** The server answered, and said no. Any other error means that it could not be reached. */
export class Refusal extends Error {
  readonly status: number;

  constructor(status: number, message: string) {
    super(message);
    this.status = status;
  }
}

export const withQuery = (path: string, query: object): string =>
  `${path}?${new URLSearchParams(Object.entries(query).map(([name, value]) => [name, String(value)]))}`;

export async function request<Result>(path: string, init?: RequestInit): Promise<Result> {
  const response = await fetch(path, init);
  if (!response.ok) throw new Refusal(response.status, await response.text());
  return response.json();
}

/** Runs a command of the device's table. */
export const command = <Result>(name: string, params: object = {}): Promise<Result> =>
  request('command', { method: 'POST', body: JSON.stringify({ name, params }) });
