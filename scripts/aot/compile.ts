import type { Image } from '../../cores/aot/image';
import type { Plan } from '../../cores/aot/plan';
import type { Sources } from './sources';
import { Unit } from './unit';

/** V8 does not inline WebAssembly, and its time to optimise grows with the code. In Binaryen's units of size. */
const ALWAYS_INLINE = 28;
/** Most of a core runs a few times a frame, and V8 would optimise a large function of that kind far too soon. */
const INLINE_IF_CALLED_ONCE = 80;

/** Floats are slow, and one stray division can spread them far. */
function explain({ floatCauses }: Unit, text: string): void {
  for (const [field, cause] of floatCauses) console.log(`${field} is made a float by ${cause}`);
  const users = [...text.matchAll(/^\(func \$([^#\s]+)#.*\((?:param \S+|result) f64\)/gm)].map(([, name]) => name);
  console.log(`These take or give floats: ${[...new Set(users)].join(' ')}`);
}

/** A checked image traps where the code is not as the compiler assumes; the other kind is optimised. */
export async function compile(
  sources: Sources<unknown>,
  plan: Plan,
  isChecked: boolean,
): Promise<{ image: Image; binary: Uint8Array }> {
  // Slow to load, and not needed when the cores are up to date.
  const { default: binaryen } = await import('binaryen');
  const unit = new Unit(plan, sources, isChecked);
  const { text, image } = unit.compile();
  if (process.env.AOT_EXPLAIN) explain(unit, text);
  const { NontrappingFPToInt, SignExt, BulkMemory, BulkMemoryOpt, SIMD128 } = binaryen.Features;
  const module = binaryen.parseText(text);
  try {
    module.setFeatures(NontrappingFPToInt | SignExt | BulkMemory | BulkMemoryOpt | SIMD128);
    // Names for stack traces and profiles.
    binaryen.setDebugInfo(true);
    if (!isChecked) {
      binaryen.setOptimizeLevel(2);
      binaryen.setShrinkLevel(0);
      binaryen.setAlwaysInlineMaxSize(ALWAYS_INLINE);
      binaryen.setOneCallerInlineMaxSize(INLINE_IF_CALLED_ONCE);
      module.optimize();
    }
    const binary = module.emitBinary();
    new WebAssembly.Module(binary as Uint8Array<ArrayBuffer>);
    return { image, binary };
  } finally {
    module.dispose();
  }
}
