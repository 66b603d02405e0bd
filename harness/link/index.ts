/** Loaded only by a test that links machines. */
export { Link } from './link';
