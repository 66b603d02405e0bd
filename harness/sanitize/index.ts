export { memoryUseOf } from './memory-use';
export { Sanitizer } from './sanitizer';
