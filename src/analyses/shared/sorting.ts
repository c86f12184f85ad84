import {commaList} from '../../query/words.ts';

/** Reads `--sort`: names with commas between, each with `-` before it or `:desc` after it for descending. */
export function sortTerms(text: string | undefined): {name: string; descending: boolean}[] {
  return commaList(text ?? '').map(term => {
    const [, sign, name = term, direction] = /^([+-])?(.+?)(?:[: ](asc|desc))?$/is.exec(term) ?? [];
    return {name, descending: sign === '-' || direction?.toLowerCase() === 'desc'};
  });
}
