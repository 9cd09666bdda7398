export type Environment = Readonly<Record<string, string | undefined>>;

interface Substituted {
  readonly text: string;
  readonly variables: readonly string[];
  readonly problems: readonly string[];
}

const REFERENCE = /\$\$\{|\$\{(?:([A-Za-z_]\w*)(?::-((?:(?!\$\{)[^}])*))?\})?/g;

/** Fills in `${VAR}` and `${VAR:-default}`, once: what a variable holds is never read again. */
export function substitute(written: string, environment: Environment): Substituted {
  const variables: string[] = [];
  const problems: string[] = [];
  const text = written.replace(REFERENCE, (match, name?: string, fallback?: string) => {
    if (match === '$${') return '${';
    if (name === undefined) {
      problems.push('has a "${" that is neither ${VAR} nor ${VAR:-default}; "$${" is a plain "${"');
      return '';
    }
    variables.push(name);
    const value = Object.hasOwn(environment, name) ? environment[name] : undefined;
    if (value) return value;
    if (value === undefined && fallback === undefined) {
      problems.push(`the variable ${name} is not set`);
    }
    return fallback ?? '';
  });
  return { text, variables, problems };
}
