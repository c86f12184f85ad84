/** Hadoop's markers such as `_SUCCESS`, and dot files. A partition such as `_day=1` is data, as it is to Spark. */
export function isHidden(name: string): boolean {
  return name.startsWith('.') || (name.startsWith('_') && !name.includes('='));
}

/** As in a folder, an archive's `__MACOSX` and `.DS_Store` are passed over. */
export function isHiddenEntry(path: string): boolean {
  return path.split('/').some(part => part !== '.' && part !== '..' && isHidden(part));
}

/** A glob as a regular expression without anchors, for names that are listed elsewhere. */
export function globSource(glob: string): string {
  const wildcards: Record<string, string> = {'**/': '(?:.*/)?', '**': '.*', '*': '[^/]*', '?': '[^/]'};
  return glob.replaceAll(/\*\*\/?|\[[!^]?[\w.-]+\]|\{[^{}]*\}|[^\w/]/g, token => {
    if (token in wildcards) return wildcards[token]!;
    if (token.length === 1) return `\\${token}`;
    if (token.startsWith('[')) return token.replace('[!', '[^');
    return `(?:${token.slice(1, -1).split(',').map(globSource).join('|')})`;
  });
}

export function isGlob(path: string): boolean {
  return /[*?[{]/.test(path);
}
