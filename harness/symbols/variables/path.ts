/** The part of C, C++ and Rust that names a place in memory. */
import { shown } from '../../base/arguments';
import { InputError } from '../../base/errors';

export interface TypeName {
  readonly name: string;
  /** How many pointers lead to it. */
  readonly pointers: number;
  /** For an array of it. */
  readonly length?: number;
}

export type Path =
  | { readonly kind: 'name'; readonly name: string }
  | { readonly kind: 'number'; readonly value: number }
  | { readonly kind: 'member'; readonly of: Path; readonly name: string; readonly isArrow: boolean }
  | { readonly kind: 'index'; readonly of: Path; readonly index: Path }
  | { readonly kind: '*' | '&'; readonly of: Path }
  | { readonly kind: 'cast'; readonly of: Path; readonly type: TypeName; readonly keepsAddress?: boolean };

const MAX_LENGTH = 1000;
const WORD = String.raw`[\p{L}_$][\p{L}\p{N}_$]*`;
const token = (pattern: string): RegExp => new RegExp(String.raw`\s*(${pattern})`, 'uy');

const SOURCE_FILE = token(String.raw`[\w.-]+\.\w+:(?!:)`);
const NAME = token(WORD);
const MEMBER = token(String.raw`${WORD}(?:::${WORD})*|\d+`);
const NUMBER = token(String.raw`0[xX][\da-fA-F]+|-?\d+`);
const QUALIFIER = token(String.raw`(?:const|volatile|mut|struct|class|union|enum)\b`);
const NUMBER_WORDS = token(String.raw`(?:\s*(?:unsigned|signed|short|long|int|char)\b)+`);
const NAMED_CAST = token(String.raw`(?:reinterpret|static|const)_cast\s*<`);
const AS = token(String.raw`as\b`);
/** What follows the brackets of a cast, and never those around a value. */
const OPERAND = token(String.raw`(?!as\b)(?=[\p{L}\p{N}_$(*&])`);

/** A name needs no `(anonymous namespace)::`, and may have it as a backtrace or a debugger shows it. */
export const withoutAnonymous = (name: string): string =>
  name.replace(/(\(anonymous namespace\)|\{anonymous\})::/g, '');

export function parsePath(text: string): Path {
  const path = typeof text === 'string' && text.length <= MAX_LENGTH && new Parser(withoutAnonymous(text)).whole();
  if (!path) throw new InputError(`${shown(text)} is not the path of a variable, such as "enemies[2].pos.x"`);
  return path;
}

/** Each rule gives undefined where the text does not fit it. */
class Parser {
  private at = 0;

  constructor(private readonly text: string) {}

  whole(): Path | undefined {
    const path = this.expression();
    return this.text.slice(this.at).trim() === '' ? path : undefined;
  }

  private expression(): Path | undefined {
    let of = this.unary();
    while (of && this.match(AS)) {
      const type = this.typeName();
      of = type && { kind: 'cast', of, type };
    }
    return of;
  }

  private unary(): Path | undefined {
    const kind = (['*', '&'] as const).find((operator) => this.eat(operator));
    if (kind) {
      const of = this.unary();
      return of && { kind, of };
    }
    const start = this.at;
    const type = this.eat('(') ? this.typeName() : undefined;
    if (type && this.eat(')') && this.match(OPERAND) !== undefined) {
      const of = this.unary();
      return of && { kind: 'cast', of, type };
    }
    this.at = start;
    return this.postfix(this.primary());
  }

  private postfix(of: Path | undefined): Path | undefined {
    if (!of) return undefined;
    if (this.eat('[')) {
      const index = this.before(']');
      return index && this.postfix({ kind: 'index', of, index });
    }
    const isArrow = this.eat('->');
    if (!isArrow && !this.eat('.')) return of;
    const name = this.match(MEMBER);
    return name ? this.postfix({ kind: 'member', of, name, isArrow }) : undefined;
  }

  private primary(): Path | undefined {
    if (this.eat('(')) return this.before(')');
    const cast = this.match(NAMED_CAST);
    if (cast) {
      const type = this.typeName();
      const of = type && this.eat('>') && this.eat('(') ? this.before(')') : undefined;
      return type && of && { kind: 'cast', of, type, keepsAddress: cast.startsWith('reinterpret') };
    }
    const name = this.name();
    if (name) return { kind: 'name', name };
    const digits = this.match(NUMBER);
    return digits ? { kind: 'number', value: Number(digits) } : undefined;
  }

  private before(close: string): Path | undefined {
    const path = this.expression();
    return this.eat(close) ? path : undefined;
  }

  /** `world.c:count`, `game::Pool<int, 4>::used`. */
  private name(): string | undefined {
    const start = this.at;
    const file = this.match(SOURCE_FILE) ?? '';
    const parts: string[] = [];
    do {
      const word = this.match(NAME);
      if (!word) return void (this.at = start);
      parts.push(word + this.templateArguments());
    } while (this.eat('::'));
    return file + parts.join('::');
  }

  private templateArguments(): string {
    const { text, at: start } = this;
    if (text[start] !== '<') return '';
    for (let depth = 0, end = start; end < text.length; end++) {
      depth += Number(text[end] === '<') - Number(text[end] === '>');
      if (depth === 0) return text.slice(start, (this.at = end + 1));
    }
    return '';
  }

  /** Rust has its stars before the name, and C after it. A reference is the thing itself. */
  private typeName(): TypeName | undefined {
    const before = this.stars();
    const name = this.match(NUMBER_WORDS) ?? this.name();
    const pointers = before + this.stars();
    if (!name) return undefined;
    if (this.eat('&') || !this.eat('[')) return { name, pointers };
    const length = Number(this.match(NUMBER));
    return length >= 0 && this.eat(']') ? { name, pointers, length } : undefined;
  }

  private stars(): number {
    let count = 0;
    for (; ; count++) {
      while (this.match(QUALIFIER));
      if (!this.eat('*')) return count;
    }
  }

  private eat(symbol: string): boolean {
    while (this.text[this.at] === ' ') this.at++;
    const found = this.text.startsWith(symbol, this.at);
    if (found) this.at += symbol.length;
    return found;
  }

  private match(pattern: RegExp): string | undefined {
    pattern.lastIndex = this.at;
    const found = pattern.exec(this.text)?.[1];
    if (found !== undefined) this.at = pattern.lastIndex;
    return found;
  }
}
