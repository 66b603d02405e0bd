const { mkdirSync, rmSync, writeFileSync } = require('node:fs');
const { dirname, join, relative, resolve } = require('node:path');
const ts = require('typescript');
const { compilerOptions } = require('../tsconfig.json');

/** Writes the declarations of `entries`, and of only those files that the declarations themselves import. */
exports.writeDeclarations = (entries, folder) => {
  const emitting = { ...compilerOptions, noEmit: false, noCheck: true, declaration: true, emitDeclarationOnly: true };
  const { options } = ts.convertCompilerOptionsFromJson(emitting, '.');
  const program = ts.createProgram(entries, options);
  rmSync(folder, { recursive: true, force: true });
  const files = new Set(entries.map((path) => program.getSourceFile(path)));
  for (const file of files) {
    const { diagnostics } = program.emit(file, (path, text) => {
      const target = join(folder, relative('.', path));
      mkdirSync(dirname(target), { recursive: true });
      writeFileSync(target, text);
      for (const { fileName } of ts.preProcessFile(text).importedFiles.filter(({ fileName }) => fileName[0] === '.')) {
        const { resolvedModule } = ts.resolveModuleName(fileName, resolve(file.fileName), options, ts.sys);
        files.add(program.getSourceFile(resolvedModule.resolvedFileName));
      }
    });
    if (diagnostics.length > 0) throw new Error(ts.formatDiagnostics(diagnostics, ts.createCompilerHost(options)));
  }
};
