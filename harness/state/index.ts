export { historyOf } from './history';
export { spyOn } from './spy';
