/** What the matchers load once a test has failed, or an earlier run has left failures. */
export { renderReport } from './report';
export { tellGitHub } from './review/github';
export { traitsOf } from './review/likeness';
export { RECORD_FILE, digestOf, readRecords } from './review/records';
export { INDEX_FILE, REPORT_FILE, refreshIndex } from './review/review';
