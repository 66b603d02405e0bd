const INPUT_CODE = 'JEST_ROM_INPUT';

/** A file or an argument that cannot be used. Its message is for the user; the command exits with status 2. */
export class InputError extends Error {
  override readonly name = 'InputError';
  readonly code = INPUT_CODE;

  /** Each entry point of the package has its own copy of this class. */
  static override [Symbol.hasInstance](error: unknown): boolean {
    return codeOf(error) === INPUT_CODE;
  }
}

/** Node's own errors are not instances of the test's `Error`, so this goes by shape. */
export function messageOf(error: unknown): string {
  return typeof error === 'object' && error !== null && 'message' in error ? String(error.message) : String(error);
}

export function codeOf(error: unknown): string | undefined {
  return typeof error === 'object' && error !== null && 'code' in error ? String(error.code) : undefined;
}

/** For a failure of the ROM, where a stack would only point into our own code. */
export const errorWithoutStack = (message: string): Error =>
  Object.assign(new Error(message), { stack: `Error: ${message}` });
