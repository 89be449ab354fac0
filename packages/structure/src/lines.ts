/** A text's lines, found as they are asked for: split at once, a large file takes several times its size. */
export class Lines {
  private readonly text: string;
  private readonly starts = [0];
  private readonly ending = /\r\n?|\n|$/g;
  private complete = false;

  constructor(text: string) {
    this.text = text;
  }

  /** Without its ending; undefined past the last. */
  at(index: number): string | undefined {
    const { text, starts, ending } = this;
    while (!this.complete && starts.length <= index + 1) {
      ending.test(text);
      starts.push(ending.lastIndex);
      this.complete = ending.lastIndex === text.length;
    }
    if (index + 1 >= starts.length) return undefined;
    let end = starts[index + 1];
    while (end > starts[index] && (text[end - 1] === '\n' || text[end - 1] === '\r')) end--;
    return text.slice(starts[index], end);
  }
}
