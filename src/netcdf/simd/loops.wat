;; The loops over bytes of reading and writing chunks, in WebAssembly with SIMD. loops.ts says what each does.
;; `npm run wasm` assembles this file into binary.ts. Loops go 16 bytes at a time, and may run that far past an end.
(module
  (import "host" "memory" (memory 1))

  (func (export "shuffle") (param $from i32) (param $count i32) (param $to i32) (param $stride i32) (param $fill i32)
    (local $end i32) (local $fills v128) (local $exponent v128)
    (local $a v128) (local $b v128) (local $c v128) (local $d v128)
    (local $low_ab v128) (local $high_ab v128) (local $low_cd v128) (local $high_cd v128)
    (local.set $end (i32.add (local.get $to) (local.get $count)))
    (local.set $fills (i32x4.splat (local.get $fill)))
    (local.set $exponent (i32x4.splat (i32.const 0x7f800000)))
    (loop $next
      (local.set $a (v128.load offset=0 (local.get $from)))
      (local.set $b (v128.load offset=16 (local.get $from)))
      (local.set $c (v128.load offset=32 (local.get $from)))
      (local.set $d (v128.load offset=48 (local.get $from)))
      ;; A float whose exponent is all ones is not finite.
      (local.set $a (v128.bitselect (local.get $fills) (local.get $a)
        (i32x4.eq (v128.and (local.get $a) (local.get $exponent)) (local.get $exponent))))
      (local.set $b (v128.bitselect (local.get $fills) (local.get $b)
        (i32x4.eq (v128.and (local.get $b) (local.get $exponent)) (local.get $exponent))))
      (local.set $c (v128.bitselect (local.get $fills) (local.get $c)
        (i32x4.eq (v128.and (local.get $c) (local.get $exponent)) (local.get $exponent))))
      (local.set $d (v128.bitselect (local.get $fills) (local.get $d)
        (i32x4.eq (v128.and (local.get $d) (local.get $exponent)) (local.get $exponent))))
      ;; Part the low halves of the words from the high ones, and then the low bytes of those from the high ones.
      (local.set $low_ab (i8x16.shuffle 0 1 4 5 8 9 12 13 16 17 20 21 24 25 28 29 (local.get $a) (local.get $b)))
      (local.set $low_cd (i8x16.shuffle 0 1 4 5 8 9 12 13 16 17 20 21 24 25 28 29 (local.get $c) (local.get $d)))
      (local.set $high_ab (i8x16.shuffle 2 3 6 7 10 11 14 15 18 19 22 23 26 27 30 31 (local.get $a) (local.get $b)))
      (local.set $high_cd (i8x16.shuffle 2 3 6 7 10 11 14 15 18 19 22 23 26 27 30 31 (local.get $c) (local.get $d)))
      (v128.store (local.get $to)
        (i8x16.shuffle 0 2 4 6 8 10 12 14 16 18 20 22 24 26 28 30 (local.get $low_ab) (local.get $low_cd)))
      (v128.store (i32.add (local.get $to) (local.get $stride))
        (i8x16.shuffle 1 3 5 7 9 11 13 15 17 19 21 23 25 27 29 31 (local.get $low_ab) (local.get $low_cd)))
      (v128.store (i32.add (local.get $to) (i32.mul (local.get $stride) (i32.const 2)))
        (i8x16.shuffle 0 2 4 6 8 10 12 14 16 18 20 22 24 26 28 30 (local.get $high_ab) (local.get $high_cd)))
      (v128.store (i32.add (local.get $to) (i32.mul (local.get $stride) (i32.const 3)))
        (i8x16.shuffle 1 3 5 7 9 11 13 15 17 19 21 23 25 27 29 31 (local.get $high_ab) (local.get $high_cd)))
      (local.set $from (i32.add (local.get $from) (i32.const 64)))
      (local.set $to (i32.add (local.get $to) (i32.const 16)))
      (br_if $next (i32.lt_u (local.get $to) (local.get $end)))))

  (func (export "widenExtent") (param $from i32) (param $count i32) (param $swapped i32) (param $to i32)
    (local $end i32) (local $order v128) (local $value v128) (local $least v128) (local $largest v128) (local $nan v128)
    (local.set $end (i32.add (local.get $from) (i32.shl (local.get $count) (i32.const 2))))
    (local.set $order (select
      (v128.const i8x16 3 2 1 0 7 6 5 4 11 10 9 8 15 14 13 12)
      (v128.const i8x16 0 1 2 3 4 5 6 7 8 9 10 11 12 13 14 15)
      (local.get $swapped)))
    (local.set $least (v128.load offset=0 (local.get $to)))
    (local.set $largest (v128.load offset=16 (local.get $to)))
    (local.set $nan (v128.load offset=32 (local.get $to)))
    (loop $next
      (local.set $value (i8x16.swizzle (v128.load (local.get $from)) (local.get $order)))
      ;; These keep their first operand where the second is NaN.
      (local.set $least (f32x4.pmin (local.get $least) (local.get $value)))
      (local.set $largest (f32x4.pmax (local.get $largest) (local.get $value)))
      (local.set $nan (v128.or (local.get $nan) (f32x4.ne (local.get $value) (local.get $value))))
      (local.set $from (i32.add (local.get $from) (i32.const 16)))
      (br_if $next (i32.lt_u (local.get $from) (local.get $end))))
    (v128.store offset=0 (local.get $to) (local.get $least))
    (v128.store offset=16 (local.get $to) (local.get $largest))
    (v128.store offset=32 (local.get $to) (local.get $nan)))

  (func (export "toDoubles") (param $from i32) (param $count i32) (param $swapped i32) (param $floats i32) (param $fill f64) (param $to i32)
    (local $end i32) (local $order v128) (local $fills v128) (local $words v128) (local $value v128)
    (local.set $end (i32.add (local.get $from) (i32.shl (local.get $count) (i32.const 2))))
    (local.set $order (select
      (v128.const i8x16 3 2 1 0 7 6 5 4 11 10 9 8 15 14 13 12)
      (v128.const i8x16 0 1 2 3 4 5 6 7 8 9 10 11 12 13 14 15)
      (local.get $swapped)))
    (local.set $fills (f64x2.splat (local.get $fill)))
    (loop $next
      (local.set $words (i8x16.swizzle (v128.load64_zero (local.get $from)) (local.get $order)))
      (if (local.get $floats)
        (then (local.set $value (f64x2.promote_low_f32x4 (local.get $words))))
        (else (local.set $value (f64x2.convert_low_i32x4_s (local.get $words)))))
      (v128.store (local.get $to) (v128.bitselect (local.get $value) (v128.const f64x2 nan nan)
        (v128.and
          (f64x2.lt (f64x2.abs (local.get $value)) (v128.const f64x2 0x1p64 0x1p64))
          (f64x2.ne (local.get $value) (local.get $fills)))))
      (local.set $from (i32.add (local.get $from) (i32.const 8)))
      (local.set $to (i32.add (local.get $to) (i32.const 16)))
      (br_if $next (i32.lt_u (local.get $from) (local.get $end)))))

  (func (export "unshuffle") (param $from i32) (param $count i32) (param $to i32) (param $stride i32)
    (local $end i32) (local $a v128) (local $b v128) (local $c v128) (local $d v128) (local $low v128) (local $high v128)
    (local.set $end (i32.add (local.get $from) (local.get $count)))
    (loop $next
      (local.set $a (v128.load (local.get $from)))
      (local.set $b (v128.load (i32.add (local.get $from) (local.get $stride))))
      (local.set $c (v128.load (i32.add (local.get $from) (i32.mul (local.get $stride) (i32.const 2)))))
      (local.set $d (v128.load (i32.add (local.get $from) (i32.mul (local.get $stride) (i32.const 3)))))
      ;; Pair the bytes into halves of words, and those into words: the first eight, and then the others.
      (local.set $low (i8x16.shuffle 0 16 1 17 2 18 3 19 4 20 5 21 6 22 7 23 (local.get $a) (local.get $b)))
      (local.set $high (i8x16.shuffle 0 16 1 17 2 18 3 19 4 20 5 21 6 22 7 23 (local.get $c) (local.get $d)))
      (v128.store offset=0 (local.get $to)
        (i8x16.shuffle 0 1 16 17 2 3 18 19 4 5 20 21 6 7 22 23 (local.get $low) (local.get $high)))
      (v128.store offset=16 (local.get $to)
        (i8x16.shuffle 8 9 24 25 10 11 26 27 12 13 28 29 14 15 30 31 (local.get $low) (local.get $high)))
      (local.set $low (i8x16.shuffle 8 24 9 25 10 26 11 27 12 28 13 29 14 30 15 31 (local.get $a) (local.get $b)))
      (local.set $high (i8x16.shuffle 8 24 9 25 10 26 11 27 12 28 13 29 14 30 15 31 (local.get $c) (local.get $d)))
      (v128.store offset=32 (local.get $to)
        (i8x16.shuffle 0 1 16 17 2 3 18 19 4 5 20 21 6 7 22 23 (local.get $low) (local.get $high)))
      (v128.store offset=48 (local.get $to)
        (i8x16.shuffle 8 9 24 25 10 11 26 27 12 13 28 29 14 15 30 31 (local.get $low) (local.get $high)))
      (local.set $to (i32.add (local.get $to) (i32.const 64)))
      (local.set $from (i32.add (local.get $from) (i32.const 16)))
      (br_if $next (i32.lt_u (local.get $from) (local.get $end)))))

  (func $sum_lanes (param $lanes v128) (result i32)
    (i32.add
      (i32.add (i32x4.extract_lane 0 (local.get $lanes)) (i32x4.extract_lane 1 (local.get $lanes)))
      (i32.add (i32x4.extract_lane 2 (local.get $lanes)) (i32x4.extract_lane 3 (local.get $lanes)))))

  ;; The sums are reduced every 4,096 bytes, before they can overflow.
  (func (export "adler32") (param $from i32) (param $count i32) (param $before i32) (result i32)
    (local $low i32) (local $high i32) (local $span i32) (local $end i32)
    (local $bytes v128) (local $sums v128) (local $running v128) (local $weighted v128)
    (local $first_weights v128) (local $last_weights v128)
    (local.set $first_weights (v128.const i16x8 16 15 14 13 12 11 10 9))
    (local.set $last_weights (v128.const i16x8 8 7 6 5 4 3 2 1))
    (local.set $low (i32.and (local.get $before) (i32.const 0xffff)))
    (local.set $high (i32.shr_u (local.get $before) (i32.const 16)))
    (loop $spans
      (if (i32.ge_u (local.get $count) (i32.const 16))
        (then
          (local.set $span (select (i32.const 4096) (i32.and (local.get $count) (i32.const -16))
            (i32.ge_u (local.get $count) (i32.const 4096))))
          (local.set $end (i32.add (local.get $from) (local.get $span)))
          (local.set $sums (v128.const i32x4 0 0 0 0))
          (local.set $running (local.get $sums))
          (local.set $weighted (local.get $sums))
          (loop $next
            (local.set $bytes (v128.load (local.get $from)))
            (local.set $running (i32x4.add (local.get $running) (local.get $sums)))
            (local.set $sums (i32x4.add (local.get $sums)
              (i32x4.extadd_pairwise_i16x8_s (i16x8.extadd_pairwise_i8x16_u (local.get $bytes)))))
            (local.set $weighted (i32x4.add (local.get $weighted) (i32x4.add
              (i32x4.dot_i16x8_s (i16x8.extend_low_i8x16_u (local.get $bytes)) (local.get $first_weights))
              (i32x4.dot_i16x8_s (i16x8.extend_high_i8x16_u (local.get $bytes)) (local.get $last_weights)))))
            (local.set $from (i32.add (local.get $from) (i32.const 16)))
            (br_if $next (i32.lt_u (local.get $from) (local.get $end))))
          (local.set $high (i32.add (local.get $high) (i32.mul (local.get $span) (local.get $low))))
          (local.set $high (i32.add (local.get $high)
            (call $sum_lanes (i32x4.add (i32x4.shl (local.get $running) (i32.const 4)) (local.get $weighted)))))
          (local.set $high (i32.rem_u (local.get $high) (i32.const 65521)))
          (local.set $low (i32.rem_u (i32.add (local.get $low) (call $sum_lanes (local.get $sums))) (i32.const 65521)))
          (local.set $count (i32.sub (local.get $count) (local.get $span)))
          (br $spans))))
    (loop $rest
      (if (local.get $count)
        (then
          (local.set $low (i32.add (local.get $low) (i32.load8_u (local.get $from))))
          (local.set $high (i32.add (local.get $high) (local.get $low)))
          (local.set $from (i32.add (local.get $from) (i32.const 1)))
          (local.set $count (i32.sub (local.get $count) (i32.const 1)))
          (br $rest))))
    (i32.or
      (i32.shl (i32.rem_u (local.get $high) (i32.const 65521)) (i32.const 16))
      (i32.rem_u (local.get $low) (i32.const 65521))))

  (func (export "tokenize") (param $from i32) (param $end i32) (param $to i32) (result i32)
    (local $bytes v128) (local $step i32) (local $run i32)
    (loop $next
      ;; Take 16 bytes for tokens, and keep those up to the first that three equal ones follow.
      (local.set $bytes (v128.load (local.get $from)))
      (v128.store offset=0 (local.get $to) (i16x8.extend_low_i8x16_u (local.get $bytes)))
      (v128.store offset=16 (local.get $to) (i16x8.extend_high_i8x16_u (local.get $bytes)))
      (local.set $step (i8x16.bitmask (v128.and
        (i8x16.eq (local.get $bytes) (v128.load offset=1 (local.get $from)))
        (v128.and
          (i8x16.eq (local.get $bytes) (v128.load offset=2 (local.get $from)))
          (i8x16.eq (local.get $bytes) (v128.load offset=3 (local.get $from)))))))
      (if (i32.eqz (local.get $step))
        (then
          (local.set $from (i32.add (local.get $from) (i32.const 16)))
          (local.set $to (i32.add (local.get $to) (i32.const 32)))
          (br_if $next (i32.lt_u (local.get $from) (local.get $end))))
        (else
          (local.set $step (i32.ctz (local.get $step)))
          (local.set $bytes (v128.load8_splat (i32.add (local.get $from) (local.get $step))))
          (local.set $step (i32.add (local.get $step) (i32.const 1)))
          (local.set $from (i32.add (local.get $from) (local.get $step)))
          (local.set $to (i32.add (local.get $to) (i32.shl (local.get $step) (i32.const 1))))
          ;; Measure the run, which may not pass 258 bytes or the end. A longer one goes on in further tokens.
          (loop $runs
            (local.set $run (i32.const 0))
            (loop $longer
              (local.set $step (i32.ctz (i32.xor (i32.const -1) (i8x16.bitmask
                (i8x16.eq (local.get $bytes) (v128.load (i32.add (local.get $from) (local.get $run))))))))
              (local.set $run (i32.add (local.get $run) (local.get $step)))
              (br_if $longer (i32.and
                (i32.eq (local.get $step) (i32.const 16))
                (i32.lt_u (local.get $run) (i32.const 258)))))
            (local.set $run (select (local.get $run) (i32.const 258) (i32.lt_u (local.get $run) (i32.const 258))))
            (local.set $step (i32.sub (local.get $end) (local.get $from)))
            (local.set $run (select (local.get $run) (local.get $step) (i32.lt_s (local.get $run) (local.get $step))))
            (if (i32.ge_s (local.get $run) (i32.const 3))
              (then
                (i32.store16 (local.get $to) (i32.add (local.get $run) (i32.const 256)))
                (local.set $to (i32.add (local.get $to) (i32.const 2)))
                (local.set $from (i32.add (local.get $from) (local.get $run)))
                (br_if $runs (i32.eq (local.get $run) (i32.const 258))))))
          (br_if $next (i32.lt_u (local.get $from) (local.get $end))))))
    ;; Drop the bytes that lie past the end.
    (i32.sub (local.get $to) (i32.shl (i32.sub (local.get $from) (local.get $end)) (i32.const 1))))

  (func (export "countTokens") (param $from i32) (param $end i32) (param $counts i32)
    (local $place i32)
    (loop $next
      (local.set $place (i32.add (local.get $counts) (i32.shl (i32.load16_u (local.get $from)) (i32.const 2))))
      (i32.store (local.get $place) (i32.add (i32.load (local.get $place)) (i32.const 1)))
      (local.set $from (i32.add (local.get $from) (i32.const 2)))
      (br_if $next (i32.lt_u (local.get $from) (local.get $end)))))

  (func (export "countEqualPairs") (param $from i32) (param $step i32) (param $samples i32) (param $counts i32)
    (result i32)
    (local $place i32) (local $seen i32) (local $pairs i32)
    (memory.fill (local.get $counts) (i32.const 0) (i32.const 1024))
    (loop $next
      (local.set $place (i32.add (local.get $counts) (i32.shl (i32.load8_u (local.get $from)) (i32.const 2))))
      (local.set $seen (i32.load (local.get $place)))
      (i32.store (local.get $place) (i32.add (local.get $seen) (i32.const 1)))
      (local.set $pairs (i32.add (local.get $pairs) (local.get $seen)))
      (local.set $from (i32.add (local.get $from) (local.get $step)))
      (br_if $next (local.tee $samples (i32.sub (local.get $samples) (i32.const 1)))))
    (local.get $pairs))

  ;; Two tokens take at most 42 bits, so they fit beside the 7 that may be held.
  (func (export "putTokens") (param $from i32) (param $end i32) (param $codes i32) (param $to i32) (param $bits i32)
    (local $held i64) (local $first i32) (local $second i32)
    (local.set $held (i64.load8_u (local.get $to)))
    (loop $next
      (local.set $first
        (i32.load (i32.add (local.get $codes) (i32.shl (i32.load16_u offset=0 (local.get $from)) (i32.const 2)))))
      (local.set $second
        (i32.load (i32.add (local.get $codes) (i32.shl (i32.load16_u offset=2 (local.get $from)) (i32.const 2)))))
      ;; A shift takes its count from the low six bits, which is where a code has its length.
      (local.set $held (i64.or (local.get $held) (i64.shl
        (i64.or
          (i64.extend_i32_u (i32.shr_u (local.get $first) (i32.const 6)))
          (i64.shl (i64.extend_i32_u (i32.shr_u (local.get $second) (i32.const 6))) (i64.extend_i32_u (local.get $first))))
        (i64.extend_i32_u (local.get $bits)))))
      (i64.store (local.get $to) (local.get $held))
      (local.set $bits (i32.add (local.get $bits) (i32.add (local.get $first) (local.get $second))))
      (local.set $first (i32.and (local.get $bits) (i32.const 56)))
      (local.set $held (i64.shr_u (local.get $held) (i64.extend_i32_u (local.get $first))))
      (local.set $to (i32.add (local.get $to) (i32.shr_u (local.get $first) (i32.const 3))))
      (local.set $bits (i32.and (local.get $bits) (i32.const 7)))
      (local.set $from (i32.add (local.get $from) (i32.const 4)))
      (br_if $next (i32.lt_u (local.get $from) (local.get $end))))))
