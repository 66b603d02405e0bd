export { spyOn } from './spy';
