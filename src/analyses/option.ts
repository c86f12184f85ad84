/** An analysis's option. Its flag, its line of help and its menu in the explorer all come from this. */
export type Option = {
  /** The flag without its dashes. */
  name: string;
  /** Stands for the value in help, such as `F[,G]`. */
  placeholder: string;
  help: string;
  default?: string;
  repeatable?: boolean;
  takes:
    | {type: 'choice'; choices: readonly string[]}
    /** Free text, with some values that a menu can offer. */
    | {type: 'text'; examples: readonly string[]}
    /** Field names; with `many`, several with commas between. */
    | {type: 'field'; numeric?: boolean; many?: boolean}
    /** Values of the event field in order, with commas between. */
    | {type: 'events'}
    /** One of `plain`, or one of `ofField` with a colon and a field. */
    | {type: 'measure'; plain: readonly string[]; ofField: readonly string[]}
    | {type: 'filter'}
    /** It takes no value. When it is on, its value is the empty text. */
    | {type: 'switch'}
    /** With `written`, a file that the analysis writes instead of reads. */
    | {type: 'file'; written?: boolean};
};
