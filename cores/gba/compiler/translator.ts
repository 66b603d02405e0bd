import { LOCALS } from '../../arm7/compiler/cpu-code';
import type { Block, Translator } from '../../compiler/block';
import type { Site } from '../../compiler/sites';
import type { Import } from '../../compiler/wasm/module';
import { NOT_MEMORY } from '../bus/address-space';
import type { BlockWriter } from './block-writer';
import { type Outlines, Part } from './outline';
import type { Services } from './services';

export interface TranslatorParts {
  readonly outlines: Outlines;
  readonly writer: BlockWriter;
  readonly services: Services;
}

/** Shows the compiler each outline as a block. */
export class GbaTranslator implements Translator {
  readonly locals = LOCALS;

  constructor(private readonly parts: TranslatorParts) {}

  get imports(): readonly Import[] {
    return this.parts.services.imports();
  }

  beginBatch(): void {
    this.parts.outlines.beginBatch();
  }

  translate(site: Site): Block | undefined {
    const { outlines, writer } = this.parts;
    const { words } = outlines;
    const outline = outlines.add(site);
    if (outline < 0) return undefined;
    const targets: Site[] = [];
    const sequels: Site[] = [];
    for (let i = 0; i < words[outline + Part.TargetCount]; i++) {
      targets.push(words[outline + Part.Targets + i]);
      if (words[outline + Part.Sequels] & (1 << i)) sequels.push(targets[i]);
    }
    const source = words[outline + Part.Source];
    return {
      site,
      length: words[outline + Part.Length],
      source: source === NOT_MEMORY ? undefined : source,
      maxCycles: words[outline + Part.MaxCycles],
      jumpCycles: words[outline + Part.JumpCycles],
      targets,
      sequels,
      emit: () => writer.write(site, outline),
    };
  }
}
