/** What only a replay with conditions, or a failure, needs. */
export { Judge } from './judge';
export { framesAhead, shiftOf } from './nearby';
export { reproduce } from './reproduce';
export { checkSet, playSet } from './set';
