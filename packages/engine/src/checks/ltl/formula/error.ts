/** A property as the user wrote it. */
export interface Written {
  /** Such as `--ltl`. */
  readonly option: string;
  readonly text: string;
}

/** A formula that can't be read. With a `cause`, it is the front end that can't read the part that starts at `column`. */
export class PropertyError extends Error {
  readonly option: string;
  readonly text: string;
  /** Where in `text` the fault is, from 1. */
  readonly column: number;

  constructor(message: string, { option, text }: Written, offset: number, options?: ErrorOptions) {
    super(message, options);
    this.option = option;
    this.text = text;
    this.column = offset + 1;
  }
}
