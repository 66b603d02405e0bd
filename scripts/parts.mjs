/** Makes each late `require` of the harness load a file of its own; see harness/parts. */

const LATE_REQUIRES = /[\\/]harness[\\/](parts[\\/]index|base[\\/]libraries)\.ts$/;

/**
 * `inlined` are the libraries that become parts too, and `outside` those that Node itself loads. `entryPoints` fills
 * with the parts as a build meets them.
 */
export function splitParts({ inlined, outside }) {
  const entryPoints = {};
  const loading = (call) => ({ namespace: 'late', path: call });
  const setup = ({ onResolve, onLoad }) => {
    onResolve({ filter: /./ }, ({ kind, importer, path }) => {
      if (kind !== 'require-call' || !LATE_REQUIRES.test(importer)) return undefined;
      if (outside.includes(path)) return loading(`requireOutside('${path}')`);
      if (!path.startsWith('.') && !inlined.includes(path)) return undefined;
      const name = `part-${path.replace('../', '').replaceAll('/', '-')}`;
      entryPoints[name] = path.replace('..', './harness');
      return loading(`requirePart('${name}.cjs')`);
    });
    onLoad({ filter: /./, namespace: 'late' }, ({ path }) => ({
      contents: `import * as late from './harness/base/packaged-require'; module.exports = late.${path};`,
      resolveDir: '.',
    }));
  };
  return { entryPoints, plugin: { name: 'parts', setup } };
}
