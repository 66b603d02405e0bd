export { actionOf, startingPlugs } from './actions';
export { cardIn, saveOf } from './contents';
export { discReadsOf } from './disc-reads';
export { partialSavesOf } from './partial-saves';
