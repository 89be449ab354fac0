/** Appends to a journal until it is killed or the disk refuses, and prints the count after each append. */
import { openJournal } from '../journal/journal.ts';
import { results } from './results.ts';

process.on('SIGXFSZ', () => {});
const journal = await openJournal(process.argv[2]);
try {
  for (let count = 10; ; count += 10) {
    await journal.append(results(count - 10, count));
    console.log(count);
  }
} catch (error) {
  console.error(`${error.name}: ${error.message}`);
}
