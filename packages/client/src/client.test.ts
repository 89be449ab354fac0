import { once } from 'node:events';
import { createServer } from 'node:http';
import { expect, onTestFinished, test } from 'vitest';
import { Client } from './client.ts';

test('an address or a token that can never work is refused at once', () => {
  for (const server of [undefined, '', 'localhost:8080', 'http://ada:secret@127.0.0.1']) {
    expect(() => new Client({ server, token: 'nmer_a' })).toThrow('must look like http://HOST:PORT');
  }
  for (const token of [undefined, 'nmer_…']) {
    expect(() => new Client({ server: 'http://127.0.0.1', token })).toThrow('nmer token create');
  }
});

test("another program's page is not taken for an answer, a stream of events or a file", async () => {
  const other = createServer((_, response) =>
    response.setHeader('content-type', 'text/html').end('<p>Hello'),
  );
  await once(other.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => void other.close());
  const client = new Client({ server: `http://127.0.0.1:${other.address().port}`, token: 'nmer_a' });
  for (const ask of [() => client.batches(), () => client.wait('a'), () => client.download('a', 'b/c')]) {
    await expect(ask()).rejects.toThrow('answered 200, and not as an nmer server does');
  }
});
