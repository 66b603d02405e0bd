/** The WebAssembly functions that compiled code calls. */

/** Adding this to a whole number of up to 51 bits leaves its low bits at the end of the mantissa. */
const ALIGNER = 2 ** 52 + 2 ** 51;
const CHECK_51_BITS = `(if (i32.and (f64.ge (f64.abs (local.get $x)) (f64.const ${2 ** 51}))
  (f64.lt (f64.abs (local.get $x)) (f64.const inf))) (then (unreachable)))`;

/** Whole numbers are divided as integers. Others lose ever smaller multiples of the divisor, each step being exact. */
const REMAINDER = `
(func $remainder (param $a f64) (param $b f64) (result f64) (local $rest f64) (local $step f64)
  (local.set $rest (f64.abs (local.get $a)))
  (local.set $step (local.tee $b (f64.abs (local.get $b))))
  (if (f64.lt (local.get $rest) (local.get $b)) (then (return (local.get $a))))
  (if (i32.eqz (i32.and (f64.lt (local.get $rest) (f64.const inf)) (f64.gt (local.get $b) (f64.const 0))))
    (then (return (f64.const nan))))
  (if (i32.and (f64.lt (local.get $rest) (f64.const ${2 ** 53})) (i32.and
      (f64.eq (local.get $rest) (f64.trunc (local.get $rest))) (f64.eq (local.get $b) (f64.trunc (local.get $b)))))
    (then (return (f64.copysign (f64.convert_i64_s
      (i64.rem_u (i64.trunc_sat_f64_s (local.get $rest)) (i64.trunc_sat_f64_s (local.get $b)))) (local.get $a)))))
  (loop $double (if (f64.le (f64.mul (local.get $step) (f64.const 2)) (local.get $rest))
    (then (local.set $step (f64.mul (local.get $step) (f64.const 2))) (br $double))))
  (loop $halve
    (if (f64.ge (local.get $rest) (local.get $step))
      (then (local.set $rest (f64.sub (local.get $rest) (local.get $step)))))
    (br_if $halve (f64.ge (local.tee $step (f64.mul (local.get $step) (f64.const 0.5))) (local.get $b))))
  (f64.copysign (local.get $rest) (local.get $a)))`;

/** `$position` is where in an array a method takes its argument to be; `$overlap` is the lesser count, or else 0. */
const ARRAYS = `
(func $position (param $x f64) (param $length i32) (result i32) (local $at i32)
  (if (i32.lt_s (local.tee $at (i32.trunc_sat_f64_s (local.get $x))) (i32.const 0))
    (then (local.set $at (i32.add (local.get $at) (local.get $length)))))
  (call $overlap (local.get $at) (local.get $length)))
(func $overlap (param $a i32) (param $b i32) (result i32)
  (local.set $a (select (local.get $a) (local.get $b) (i32.lt_s (local.get $a) (local.get $b))))
  (select (local.get $a) (i32.const 0) (i32.gt_s (local.get $a) (i32.const 0))))`;

/** The last four words may overlap those before them, and are read first. */
const COPY_WORDS = `
(@binaryen.inline "\\7f")
(func $copyWords (param $to i32) (param $from i32) (param $bytes i32) (local $at i32) (local $tail v128)
  (if (i32.lt_s (local.get $bytes) (i32.const 16)) (then
    (loop $one (if (i32.lt_s (local.get $at) (local.get $bytes)) (then
      (i32.store (i32.add (local.get $to) (local.get $at)) (i32.load (i32.add (local.get $from) (local.get $at))))
      (local.set $at (i32.add (local.get $at) (i32.const 4))) (br $one))))
    (return)))
  (local.set $tail (v128.load (i32.add (local.get $from) (local.tee $bytes (i32.sub (local.get $bytes) (i32.const 16))))))
  (loop $four (if (i32.lt_s (local.get $at) (local.get $bytes)) (then
    (v128.store (i32.add (local.get $to) (local.get $at)) (v128.load (i32.add (local.get $from) (local.get $at))))
    (local.set $at (i32.add (local.get $at) (i32.const 16))) (br $four))))
  (v128.store (i32.add (local.get $to) (local.get $bytes)) (local.get $tail)))`;

/** Each gives its number back, or traps. */
const CHECKS = `
(func $fits (param $x f64) (result i32) (i32.trunc_f64_s (local.get $x)))
(func $whole (param $x f64) (result i32)
  (if (f64.ne (local.get $x) (f64.trunc (local.get $x))) (then (unreachable))) (call $fits (local.get $x)))
(func $notZero (param $x f64) (result f64) (if (f64.eq (local.get $x) (f64.const 0)) (then (unreachable))) (local.get $x))`;

export const supportFunctions = (isChecked: boolean): string => `
(func $toInt32 (param $x f64) (result i32) ${isChecked ? CHECK_51_BITS : ''}
  (i32.wrap_i64 (i64.reinterpret_f64 (f64.add (f64.trunc (local.get $x)) (f64.const ${ALIGNER})))))
${REMAINDER} ${ARRAYS} ${isChecked ? CHECKS : COPY_WORDS}`;
