/** What only a replay with conditions or several machines, or a failure, needs. */
export { Cast } from './cast';
export { Judge } from './judge';
export { framesAhead, shiftOf } from './nearby';
export { reproduce } from './reproduce';
export { checkSet, playSet } from './set';
export { checkStop, playStop } from './stop';
