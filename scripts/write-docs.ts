import { writeFileSync } from 'node:fs';
import { registerList } from './register-list';

writeFileSync('docs/registers.md', registerList());
