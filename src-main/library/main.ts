/** What `import … from 'outfield'` gives. Every name here keeps working in later releases. */
export * from '../../src-core';
export { checkProject, compareMethods, previewProject, runStudy, SolutionView } from './checked';
export { readProject, readResults, readSweep } from './read';
