import { stringLiteral } from '../../types/duckdb/index.js';
import { grouped } from '../operators/logic.js';
import { holes } from '../operators/operands.js';
import { forEach, numberAt, type Site, type Speller, type Spelling, type Spellings, textAt } from './spelling.js';

/** For functions that also take BINARY or arrays. */
function ofText(speller: Speller): Speller {
  return (site) => (site.params[0]?.kind === 'string' ? speller(site) : undefined);
}

/** Beside a constant NULL, `||` gives a NULL of no type, which the client cannot hand to a UDF or read as a list. */
function concat({ params, returns, standalone }: Site): Spelling | undefined {
  if (params.length === 0) return undefined;
  if (returns.kind !== 'array') {
    const joined = grouped(holes(params), (group) => group.join(' || '));
    return standalone ? joined : `CAST(${joined} AS ${returns.kind === 'binary' ? 'BLOB' : 'VARCHAR'})`;
  }
  const sql = `list_concat(${holes(params).join(', ')})`;
  return `CASE WHEN ${holes(params)
    .map((hole) => `${hole} IS NOT NULL`)
    .join(' AND ')} THEN ${sql} END`;
}

/** DuckDB wants a constant separator for lists, and gives NULL for a list with nothing to join. */
function concatWithSeparator(site: Site): Spelling | undefined {
  const { params } = site;
  if (params.length < 2) return undefined;
  if (params.every(({ kind }) => kind === 'string')) return `concat_ws(${holes(params).join(', ')})`;
  if (textAt(site, 0) === undefined) return undefined;
  const lists = holes(params).map((hole, index) => (params[index].kind === 'array' ? hole : `[${hole}]`));
  const list = lists.length === 2 ? lists[1] : `list_concat(${lists.slice(1).join(', ')})`;
  return `coalesce(list_aggregate(${list}, 'string_agg', $1), '')`;
}

/** Spark counts position 0 as 1, and a negative length as none. */
function substring(site: Site): Spelling {
  const hasLength = site.params.length > 2;
  const [position, length] = [numberAt(site, 1), hasLength ? numberAt(site, 2) : 0];
  const sql = `substr($1, ${position === 0 ? 1 : '$2'}${hasLength ? ', $3' : ''})`;
  const edges = [
    position === undefined ? '$2 <= 0' : position < 0 && 'length($1) < - $2::BIGINT',
    length === undefined ? '$3 < 0' : length < 0 && 'true',
  ].filter(Boolean);
  if (edges.length === 0) return sql;
  return {
    sql,
    unless: edges.join(' OR '),
    differs: 'A start of 0 or before the text, or a negative length, is counted another way.',
  };
}

function like(site: Site): Spelling | undefined {
  const pattern = textAt(site, 1);
  // The escape character is not among the arguments, so only a pattern that can hold none is safe.
  if (site.arity === 2 && pattern !== undefined && !/[\\\0]/.test(pattern)) return '$1 LIKE $2';
  if (site.arity !== 2) return undefined;
  return {
    sql: `$1 LIKE $2 ESCAPE ${stringLiteral('\\')}`,
    differs: 'A backslash before an ordinary character is not an error.',
  };
}

function caseChange({ name }: Site): Spelling {
  const differs = 'Letters whose case takes several characters, such as ß, are mapped another way.';
  return { sql: `${name}($1)`, unless: 'strlen($1) <> length($1)', differs };
}

function trimming({ name, params }: Site): Spelling | undefined {
  return params.length === 1 ? `${name}($1, ' ')` : undefined;
}

export const STRINGS: Spellings = {
  concat,
  concat_ws: concatWithSeparator,
  substring: ofText(substring),
  like,
  length: ofText(() => 'length($1)'),
  octet_length: ofText(() => 'strlen($1)'),
  left: ofText(() => 'left($1, CASE WHEN $2 < 0 THEN 0 ELSE $2 END)'),
  ...forEach('upper lower', caseChange),
  ...forEach('trim ltrim rtrim', ofText(trimming)),
  contains: ofText(() => 'contains($1, $2)'),
  startswith: ofText(() => 'starts_with($1, $2)'),
  endswith: ofText(() => 'ends_with($1, $2)'),
  instr: ofText(() => 'instr($1, $2)'),
  replace: ofText(({ params }) => `replace($1, $2, ${params.length > 2 ? '$3' : "''"})`),
};
